package datafile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// A reading is what a column of a text must give: values, a count of skipped rows,
// and a warning that holds some words, or none.
type reading struct {
	text, column string
	options      Options
	want         string
	skipped      int
	warning      string
}

func checkReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, c := range readings {
		s, err := selectText(c.text, c.column, Number, c.options)
		if refusal, refused := strings.CutPrefix(c.want, "refused: "); refused || err != nil {
			if err == nil || !refused || !strings.Contains(err.Error(), refusal) {
				t.Errorf("%q gives %v, %v; want %s", c.text, s, err, c.want)
			}
			continue
		}
		warnings := strings.Join(s.Warnings, "\n")
		if got := strings.Trim(fmt.Sprint(s.Numbers[0]), "[]"); got != c.want || s.Skipped.Count != c.skipped || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%q gives %s, %v, %q; want %s, %d skipped, %q", c.text, got, s.Skipped, warnings, c.want, c.skipped, c.warning)
		}
	}
}

func TestTotals(t *testing.T) {
	checkReadings(t, []reading{
		{text: "job,x\na,3\nb,5\nc,9\n,17\n", want: "3 5 9", skipped: 1},
		{text: "job,x\na,3\nb,5\nc,9\n,17\n,5.67\n", want: "3 5 9", skipped: 2},
		{text: "job,x\na,3\nb,5\nc,9\n,16\n", want: "3 5 9 16"},
		{text: "job,x\na,3\nb,5\n,8\nc,9\nd,2\n,11\n,19\n", want: "3 5 9 2", skipped: 3},
		{text: "team,x\na,1\n,2\n,3\nb,4\n,1\n,7\n", want: "1 2 3 4 1 7"},
		{text: "x\n3\n5\n9\n4\n7\n28\n", want: "3 5 9 4 7", skipped: 1},
		{text: "job,x\na,3\nb,5\nc,9\nd,4\ne,7\nИтого,28\nMean,5.6\n", want: "3 5 9 4 7", skipped: 2},
		{text: "x\n3.5\n5.1\n9.2\n17.8\n", want: "3.5 5.1 9.2", skipped: 1},
		{text: "c,x\na,3\n,4\nb,5\nc,9\n,21\n", want: "3 4 5 9", skipped: 1},
		{text: "c,x\na,3\nTotal Fitness,5\nc,9\nTotal for March,17\n", want: "3 5 9", skipped: 1},
		{text: "x\n1\n2\n3\n6\n", want: "1 2 3 6", warning: "is the sum"},
		{text: "x\n0\n1\n0\n1\n", want: "0 1 0 1"},
		{text: "who,x\nAnn,3\nMax,5\nBo,9\nMax,4\nMin,8\n", want: "3 5 9 4 8"},
		{text: "who,x\nAnn,3\nBo,4\nMax,4\nCy,2\n", want: "3 4 4 2"},
		{text: "op,x\nsort,3\nsum,5\ncount,9\nsort,4\nsum,6\n", want: "3 5 9 4 6"},
		{text: "who,x\nAnn,3\nBo,5\nCy,9\nMin,3\nMax,9\nMean,5.7\n", want: "3 5 9", skipped: 3},
		{text: "who,x\nAnn,3\nMax,4\nBo,5\nCy,9\nMean,5.25\nMax,9\n", want: "3 4 5 9", skipped: 2},
		{text: "who,x\na,3\nb,4\nMean,3.5\nc,9\nd,8\nMean,8.5\n", want: "3 4 9 8", skipped: 2},
	})
}

func TestSecondTables(t *testing.T) {
	const two = "id,x\na,1.5\nb,2\nc,7\n\nPrices\nitem,price\nd,300\ne,400\n"
	checkReadings(t, []reading{
		{text: two, column: "x", want: "1.5 2 7", warning: "header: 7"},
		{text: two, column: "price", options: Options{Header: "7"}, want: "300 400"},
		{text: "id,x\na,1.5\nb,2\nid,price\nd,300\n", column: "x", want: "1.5 2", warning: "second table"},
		{text: "id,x,y\na,1,5\nb,2,6\nc,7,7\n\nk,v\nd,300\n", column: "x", want: "1 2 7", warning: "second table"},
		{text: "x\n1\n2\n\nprice\n300\n", want: "1 2", warning: "second table"},
		{text: "id,x\na,1\nb,2\n\nid,x\nc,7\n", want: "1 2 7", skipped: 1},
		{text: "id,x\n\na,1\n\nb,absent\n\nc,7\n", want: "1 7", skipped: 1, warning: "combined"},
		{text: "id,x\na,1\nb,absent\nc,7\nd,absent\ne,3\n", want: "1 7 3", skipped: 2},
		{text: "id,x\na,1\nb,2\nc,7\nd,3\ne,4\nitem,price\nf,300\n", want: "1 2 7 3 4", warning: "header: 7"},
		{text: "id,x\na,1\nb,2\nc,7\n\nk,u,v\nd,p,3\ne,p,9\nf,p,5\ng,p,5\n", want: "3 9 5 5", warning: "header: 1"},
	})
}

func TestCommentsThatAreRows(t *testing.T) {
	checkReadings(t, []reading{
		{text: "c,x\n#a,1\nb,2\n#c,7\n", want: "1 2 7", warning: "read as data"},
		{text: "id,x\n#10,1\n#11,2\n#12,\"7\"\nTotal,10\n", want: "1 2 7", skipped: 1, warning: "read as data"},
		{text: "#10,1\n#11,2\n#12,7\n", want: "1 2 7", warning: "read as data"},
		{text: "c,x\na,1\n#a,2\n# b,3\nb,7\n", want: "1 7", warning: "2 lines"},
		{text: "t,x\n0,1\n#1,2\n2,7\n", column: "x", want: "1 7", warning: "as a comment"},
		{text: "#Rows,2\nc,x\na,1\n# a note, in passing\nb,7\n", want: "1 7"},
	})
}

func TestHeaders(t *testing.T) {
	checkReadings(t, []reading{
		{text: "site,2023,2024\na,1,2\nb,3,4\n", column: "2024", want: "2 4", warning: "header: none"},
		{text: "site,2023,2024\na,1,2\nb,3,4\n", column: "3", options: Options{Header: "none"}, want: "2024 2 4"},
		{text: "2024\n1.5\n7\n", want: "refused: header: 1"},
		{text: "2024\n1.5\n7\n", options: Options{Header: "1"}, want: "1.5 7"},
		{text: "m,2023,2024\nJan,1900,2100\nFeb,2200,1800\nMar,1500,2500\n", column: "3", want: "refused: header: none"},
		{text: "2024\n1500\n2700\n", want: "2024 1500 2700"},
		{text: "2020,5\n2021,7\n2022,1\n", column: "2", want: "5 7 1"},
		{text: ",0\n0,1.5\n1,7.5\n", column: "2", want: "1.5 7.5", warning: "read as the header"},
		{text: "site,2024-01-01\na,1\nb,7\n", column: "2024-01-01", want: "1 7"},
		{text: "x\n1\n", options: Options{Header: "9"}, want: "refused: past the end"},
		{text: "x\n1\n", options: Options{Header: "yes"}, want: "refused: header: none"},
		{text: "job,x\nann,<1\nbo,2\ncy,7\n", column: "x", want: "2 7", skipped: 1},
		{text: "<1\n2\n7\n", want: "2 7", skipped: 1},
		{text: "job,x\nj0,pending\nj1,2\nj2,7\n", column: "x", want: "2 7", skipped: 1},
		{text: "job,x\nann,pending\nbo,2\ncy,7\n", want: "2 7", warning: "header: 1"},
		{text: "\"a\" \"b\"\n\"1\" 5 2\n\"2\" 6 7\n", column: "b", want: "2 7"},
		{text: "a\tb\n1\t5\t2\n2\t6\t7\n", column: "b", want: "2 7", warning: "a name too few"},
		{text: ",x\n0,2\n1,7\n", want: "2 7"},
		{text: "n,x\n1,2ms\n2,3ms\n3,4ms\n4,5ms\n5,1ms\n", want: "refused: only numbers the rows"},
	})
}

func TestAlignedText(t *testing.T) {
	const jobs = "Job   Queue  CPUs  Time\n----- ------ ---- -----\n1     fast      4    50\n1.a             8    60\n1.b             2\n"
	checkReadings(t, []reading{
		{text: jobs, column: "CPUs", want: "4 8 2"},
		{text: jobs, column: "Time", want: "50 60", skipped: 1},
		{text: "a    b    c\n1    2    3\n4         6\n7    8    9\n", column: "c", want: "3 6 9"},
		{text: "1    2    3\n4         6\n7         9\n", column: "2", want: "2", skipped: 2},
		{text: "Job ID   Wait   CPUs\na          10      4\nb          70      8\n", column: "Wait", want: "10 70"},
		{text: "Name      Wait  Age\nAnn Lee     10   40\nBo          20   50\nCy Fox      35   61\n", column: "Wait", want: "10 20 35"},
		{text: "   wait  cpus\n0    10     4\n1    70     8\n", column: "wait", want: "10 70"},
		{text: "when                  a   b\n2024-01-01 10:00:00   1   2\n2024-01-01 10:00:01       7\n", column: "b", want: "2 7"},
		{text: "a b c\n1 2 3\n4 6\n7 9\n", column: "b", want: "2 6 9", warning: "write NA"},
	})
}

func TestSpellings(t *testing.T) {
	checkReadings(t, []reading{
		{text: "x\n980\n1.250\n870\n", want: "refused: decimal: comma"},
		{text: "x\n980\n1.251\n870\n", want: "refused: decimal: comma"},
		{text: "x\n980\n1.250\n", options: Options{Decimal: "comma"}, want: "980 1250"},
		{text: "x\n2\n1.125\n", want: "2 1.125"},
		{text: "x\n12\n11.125\n", want: "12 11.125", warning: "decimal: comma"},
		{text: "c,x\na,00:02:23\nb,2:23.5\nc,1-02:03:04\nd,0 days 00:02:23\ne,36:00:00\nf,2:23\n", want: "143 143.5 93784 143 129600 143"},
		{text: "x\n0 days 00:02:23\n1 days 00:00:00.25\n", want: "143 86400.25"},
		{text: "x\n2:23\n1:00\n", want: "refused: durations: m:ss"},
		{text: "x\n2:23\n1:00\n", options: Options{Durations: "h:mm"}, want: "8580 3600"},
		{text: "c,x (mm:ss)\na,2:23\nb,75:00\n", want: "143 4500"},
		{text: "10:00:01,5\n10:00:02,7.5\n10:00:03,2.5\n", want: "5 7.5 2.5"},
		{text: "c,x\na,$3.50\nb,\"$1,200.00\"\nc,-$2\nd,($4.00)\n", want: "3.5 1200 -2 -4"},
		{text: "c;x\na;3,50 €\nb;1.200,00\u00a0€\n", want: "3.5 1200"},
		{text: "x\n$3\n£4\n", want: "refused: one currency"},
		{text: "x\n3\n-1\n-1.0\nUnknown\n-1\n-1\n4\n", options: Options{Missing: "-1\nunknown"}, want: "3 4", skipped: 5},
	})
}

func TestMissingTimesAndText(t *testing.T) {
	table, err := Read("d.csv", []byte("at,who\n-1,a\n-1,b\n-1,c\n2024-01-01 10:00,-1.0\n2024-01-01 10:01,d\n"), Options{Missing: "-1"})
	if err != nil {
		t.Fatal(err)
	}
	s, err := table.Select(Column{Type: Time}, Column{Index: 1, Type: Text, Optional: true})
	if err != nil || !slices.Equal(s.Numbers[0], []float64{0, 60}) || !slices.Equal(s.Texts[1], []string{"", "d"}) {
		t.Errorf("got %v, %v", s, err)
	}
}

func TestOriginsHaveUnits(t *testing.T) {
	for text, want := range map[string]string{"x\n0:02:23\n": "s", "x\n€5\n": "€", "x (ms)\n5\n": "ms"} {
		if s, err := selectText(text, "1", Number, Options{}); err != nil || s.Columns[0].Unit != want {
			t.Errorf("%q gives %v, %v", text, s, err)
		}
	}
}
