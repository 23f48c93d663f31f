package datafile

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func numbers(text, column string) ([]float64, error) {
	table, err := Read("d.csv", []byte(text))
	if err != nil {
		return nil, err
	}
	return table.Numbers(column)
}

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":            "é€\n1\n",
		"marked UTF-8":     "\ufeffé€\r\n1\r\n",
		"Windows-1252":     "\xe9\x80\r1\r",
		"UTF-16LE":         "\xe9\x00\xac\x20\n\x001\x00\n\x00",
		"UTF-16BE":         "\x00\xe9\x20\xac\x00\n\x001\x00\n",
		"marked UTF-16LE":  "\xff\xfe\xe9\x00\xac\x20\r\x00\n\x001\x00\n\x00",
		"marked UTF-16BE":  "\xfe\xff\x00\xe9\x20\xac\x00\n\x001\x00\n",
		"doubled line end": "é€\r\r\n1\r\r\n",
	} {
		if got, err := Decode([]byte(data)); got != "é€\n1\n" || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	for _, data := range []string{"PK\x03\x04\x14\x00\x00\x00\x08\x00", "\xff\xfe1\x002", "\xff\xfe\x00\x001\x00\x00\x00"} {
		if got, err := Decode([]byte(data)); err == nil {
			t.Errorf("%q decoded as %q", data, got)
		}
	}
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct{ text, column string }{
		{"1.5\n-20", ""},
		{"# note\n\n  1.5  \n \n  # more\n-2e1\n", "1"},
		{"bit rate\n1.5\n-20\n", " Bit Rate "},
		{"\"rate, net\"\n1.5\n-20\n", "rate, net"},
		{"5G\n1.5\n-20\n", "5g"},
		{"t, rate \n0, 1.5\n1, -20\n,\n", "RATE"},
		{"host,rate\n\"a,\nb\",\"1.5\"\nc;d,-20\n", ""},
		{"Jun 30 14:37:36 ,1.5\nJun 30 14:41:45 ,-20\n", ""},
		{"0\t\t1.5\n1\t\t-20\n", "3"},
		{"a b\tc, d\n0\t1.5\n1\t-20\n", "c, d"},
		{"  \"t\"   \"x\"\n  0   1.5\n 10\t-20\n", "x"},
		{"x,X\n0,1.5\n0,-20\n", "X"},
		{"t,2020\n0,1.5\n1,-20\n", "2020"},
		{"0, 1.5\n1, -20\n", "2"},
	} {
		if got, err := numbers(c.text, c.column); !slices.Equal(got, []float64{1.5, -20}) {
			t.Errorf("%q, column %q: got %v, %v", c.text, c.column, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ text, column, want string }{
		{"# nothing\n", "", "d.csv: the file holds no data"},
		{"rate\n", "", "only a header"},
		{"a,b\n1,2\n", "", `one of 1 ("a"), 2 ("b")`},
		{"a,b\n1,2\n", "c", `no column "c"; set column to one of 1 ("a"), 2 ("b")`},
		{"1 2\n", "0", "one of 1, 2"},
		{"1 2\n", "3", `no column "3"`},
		{"a,a\n1,2\n", "a", "several columns are called"},
		{"a,b\nx,y\n", "", "no column holds numbers"},
		{"a,b\n1,2\noops,3\n", "", "several columns hold numbers"},
		{"a,b\n\n1,2\n3\n", "a", "d.csv:4: this row has 1 columns"},
		{"# c\n1\n2\nx\x1b\n", "", `d.csv:4: column 1 holds "x\x1b"`},
		{"a,b\n1,\n", "b", "d.csv:2: column 2 (\"b\") has no finite value"},
		{"NaN\n1\n", "", "d.csv:1:"},
		{"1.2.3\n1\n", "", "d.csv:1:"},
		{"1e999\n1\n", "", "d.csv:1:"},
		{"1\n0x10\n", "", "d.csv:2:"},
		{"1\n1_0\n", "", "d.csv:2:"},
		{"rate\n44,61\n", "", "a number with a comma"},
		{"0\t44,61\n1\t2,5\n", "2", "d.csv:1: column 2 holds \"44,61\""},
		{"0 44,61\n1 23,71\n", "", "commas in them"},
		{"0;44,61\n1;23,71\n", "", "semicolons"},
		{"title\n\nt;x\n0;1\n", "", "d.csv:3: the columns are separated by semicolons"},
		{"[1,\n2]\n", "", "JSON"},
		{"a,b\n\"x,1\ny,2\n", "b", "d.csv:2: a double quote"},
	} {
		if got, err := numbers(c.text, c.column); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q, column %q: got %v, %v; want %q", c.text, c.column, got, err, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{"a,b\n1,2\n", "1 2\n3 4", "\"a\"\t\"b\n", "\xff\xfe1\x00"} {
		f.Add(text, "1")
	}
	f.Fuzz(func(t *testing.T, text, column string) {
		values, err := numbers(text, column)
		if err != nil && !strings.HasPrefix(err.Error(), "d.csv:") {
			t.Errorf("the error does not name the file: %v", err)
		}
		if err == nil && (len(values) == 0 || slices.ContainsFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })) {
			t.Errorf("accepted %v", values)
		}
	})
}
