package datafile

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func selectText(text, column string, as Type, o Options) (*Selection, error) {
	table, err := Read("d.csv", []byte(text), o)
	if err != nil {
		return nil, err
	}
	index, err := table.Find(column)
	if err != nil {
		return nil, err
	}
	return table.Select(Column{Index: index, Type: as})
}

func TestDecode(t *testing.T) {
	for _, data := range []string{
		"é€\n1\n", "\ufeffé€\r\n1\r\n", "\xe9\x80\r1\r", "é€\r\r\n1\r\r\n", "é\x80\n1\n",
		"\xe9\x00\xac\x20\n\x001\x00\n\x00", "\x00\xe9\x20\xac\x00\n\x001\x00\n",
		"\xff\xfe\xe9\x00\xac\x20\r\x00\n\x001\x00\n\x00", "\xfe\xff\x00\xe9\x20\xac\x00\n\x001\x00\n",
	} {
		if got, err := Decode([]byte(data)); got != "é€\n1\n" || err != nil {
			t.Errorf("%q gives %q, %v", data, got, err)
		}
	}
	for _, data := range []string{"PK\x03\x04\x14\x00\x00\x00\x08\x00", "\xff\xfe1\x002", "\xff\xfe\x00\x001\x00\x00\x00"} {
		if got, err := Decode([]byte(data)); err == nil {
			t.Errorf("%q decoded as %q", data, got)
		}
	}
}

// Each of these holds 1.5, -20 and 3000.
var textTables = []struct {
	text, column string
	skipped      []int
}{
	{"1.5\n-20\n3000", "", nil},
	{"# note\n\n  1.5  \n \n  # more\n-2e1\n3,000\n", "1", nil},
	{"bit rate\n1,5\n-20\n3.000\n", " Bit Rate ", nil},
	{"1,5\n−20\n3 000\n", "", nil},
	{"1,50\n-20,00\n3000,00\n", "", nil},
	{"\"rate, net\"\n1.5\n-20\n3'000\n", "rate, net", nil},
	{"t, rate \n0, 1.5\n1, -20\n,\n2, 3000\n", "RATE", nil},
	{"host,rate\n\"a,\nb\",\"1.5\"\nc;d,-20\ne,\"3,000\"\n", "", nil},
	{"Jun 30 14:37:36 ,1.5\nJun 30 14:41:45 ,-20\nJul  1 00:00:00 ,3000\n", "", nil},
	{"Jun 30 14:37:36 1.5\nJun 30 14:41:45 -20\nJul  1 00:00:00 3000\n", "", nil},
	{"0\t\t1.5\n1\t\t-20\n2\t\t3000\n", "3", nil},
	{"0 1,5\n1 -20,0\n2 3000,0\n", "2", nil},
	{"  \"t\"   \"x\"\n  0   1.5\n 10\t-20\n 11 3000\n", "x", nil},
	{"t,2020\n0,1.5\n1,-20\n2,3000\n", "2020", nil},
	{"sep=;\nA title\n\nt;x\ns;Mbit/s\n0;1,5\n1;-20\n2;3.000\nTotal;2981,5\n", "x", []int{9}},
	{"host,x\na,1.5\nb,-20\nc,3000\nMean,993.8\n", "x", []int{5}},
	{"ip,x\n192.168.100.200,1.500\n192.168.100.201,-20\n192.168.100.202,3000\n", "", nil},
	{"host,x\na,\nb,1.5\nc,-20\nd,3000\n", "x", []int{2}},
	{"a,NA\nb,1.5\nc,-20\nd,3000\n", "", []int{1}},
	{"rate\ntimeout\n1.5\n-20\n3000\n", "rate", []int{2}},
	{"curl: (6) no host, sorry\n1.5\n-20\n3000\nerror, 5\n", "", []int{1, 5}},
	{"t,x\nerror: timeout, retrying\n0,1.5\nError 503,30\n1,-20\n1,oh,dear\n2,3000\n", "x", []int{2, 4, 6}},
	{"0 1.5\nerror 503\n1 -20\n2 3000\n3", "2", []int{2, 5}},
	{"1.5 0\n3 retries\n-20 1\n3000 2\n", "1", []int{2}},
	{"x\n1.5\n\"oops\n-20\n3000\nsaid\"\n", "", []int{3, 6}},
	{"1.5 Mbps\n-20 Mbps\n3000 Mbps\n", "", nil},
}

func TestTextTables(t *testing.T) {
	for _, c := range textTables {
		s, err := selectText(c.text, c.column, Number, Options{})
		if err != nil || !slices.Equal(s.Numbers[0], []float64{1.5, -20, 3000}) || !slices.Equal(s.Skipped.Lines, c.skipped) {
			t.Errorf("%q gives %v, %v", c.text, s, err)
		}
	}
}

func TestTextRefusals(t *testing.T) {
	for _, c := range []struct{ text, column, want string }{
		{"# nothing\n", "", "d.csv: the file holds no data"},
		{"rate\n", "", "only a header"},
		{"t,rate\n", "", "only a header"},
		{"a,b\n1,2\n", "", `1 ("a"), 2 ("b")`},
		{"a,a\n1,2\n", "a", "several columns are called"},
		{"a,b\nx,y\n", "", "no column holds numbers"},
		{"x\n1,234\n2,345\n", "", `d.csv:2: "1,234" is ambiguous`},
		{"1,234\n2,345\n", "", "decimal: point"},
		{"44,61\n23,71\n", "", "decimal: comma"},
		{"0,5\n1,7\n2", "", "decimal: comma"},
		{"Title\n0,5\n1,7\n", "2", "decimal: point"},
		{"x\n1.5\n2,5\n", "", "one way"},
		{"t,x\n0,900\n1,1,200\n2,800\n", "x", "d.csv:3: this row has 3 columns"},
		{"x\n1\n2ms\n3ms\n4ms\n5ms\n", "", "only 1 of 5 rows"},
		{"900 Kbit/s\n1.2 Mbit/s\n", "", "one unit"},
	} {
		if s, err := selectText(c.text, c.column, Number, Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gives %v, %v; want %q", c.text, s, err, c.want)
		}
	}
}

func TestDecimalOption(t *testing.T) {
	for _, c := range []struct {
		text, column, decimal string
		want                  float64
	}{
		{"1,234\n2,345\n", "", "point", 1234}, {"1,234\n2,345\n", "", "comma", 1.234}, {"1 234\n2 345\n", "", "point", 1234},
		{"x\n1.234\n", "", "comma", 1234}, {"Title\n0,5\n1,7\n", "2", "point", 5}, {"t,x\n1,234\n2,345\n", "x", "point", 234},
	} {
		if s, err := selectText(c.text, c.column, Number, Options{Decimal: c.decimal}); err != nil || s.Numbers[0][0] != c.want {
			t.Errorf("%q with a %s gives %v, %v", c.text, c.decimal, s, err)
		}
	}
	if s, err := selectText("x\n1\n2.5\n3\n", "", Number, Options{Decimal: "comma"}); err == nil {
		t.Errorf("the wrong mark gives %v", s)
	}
}

func TestListsOfLinks(t *testing.T) {
	for text, want := range map[string]string{
		"from,to\na,b\nb,c\nc,1\n": "a b c", "Net of 2024\n\nsource;target\nmax;1\n1;2\n2;3\n": "max 1 2",
		"a b\nb c\nc d\n": "a b c", "a,b\nb,c\nc,d\nd,1\n": "a b c d", "Drawn 2024\nNew York,b\nb,c\nc,d\nd,e\ne,f\n": "New York b c d e",
	} {
		table, err := Read("d.csv", []byte(text), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !table.Has("from") && !table.Has("source") {
			table = table.Headless()
		}
		if s, err := table.Select(Column{Type: Text}, Column{Index: 1, Type: Text}); err != nil || strings.Join(s.Texts[0], " ") != want {
			t.Errorf("%q gives %v, %v", text, s, err)
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, c := range textTables {
		f.Add(c.text, c.column, uint8(Number))
	}
	for text := range timeColumns {
		f.Add(text, "1", uint8(Time))
	}
	f.Fuzz(func(t *testing.T, text, column string, how uint8) {
		as := Type(how % 3)
		s, err := selectText(text, column, as, Options{Decimal: []string{"", "point", "comma"}[how/3%3]})
		switch {
		case err != nil && !strings.HasPrefix(err.Error(), "d.csv"):
			t.Errorf("the error does not name the file: %v", err)
		case err != nil:
		case len(s.Lines) == 0 || !slices.IsSorted(s.Lines) || len(s.Numbers[0])+len(s.Texts[0]) != len(s.Lines),
			slices.ContainsFunc(s.Numbers[0], func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }):
			t.Errorf("accepted %v", s)
		}
	})
}

// FuzzNumber checks the fast path against the general one.
func FuzzNumber(f *testing.F) {
	for _, cell := range []string{"1", "-1.234", "0,125", "1 234,5", "(3)", "5%", "1.5e3", "1e999", "１２", "0.30000000000000004", "999999999999999.9", "1.", "-"} {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		got, want := readNumber(cell), readSpelt(cell)
		if got.valid != want.valid || got.valid&point != 0 && got.byPoint != want.byPoint || got.valid&comma != 0 && got.byComma != want.byComma {
			t.Errorf("%q gives %v, want %v", cell, got, want)
		}
	})
}

func BenchmarkText(b *testing.B) {
	const rows = 1_000_000
	for _, c := range []struct {
		name, line string
		as         Type
	}{
		{"numbers", "12.345\n", Number}, {"commas", "12,34;5\n", Number}, {"iso", "2023-11-16 18:17:03.9799600,48\n", Time},
		{"iso-spaces", "2023-11-16 18:17:03 48\n", Time}, {"syslog", "Jun 30 14:37:36 1.5\n", Time},
	} {
		b.Run(c.name, func(b *testing.B) {
			text := strings.Repeat(c.line, rows)
			for b.Loop() {
				if _, err := selectText(text, "1", c.as, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
