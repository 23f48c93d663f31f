package datafile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

func gzipOf(t testing.TB, content string) string {
	t.Helper()
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := w.Write([]byte(content))
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func gzipCases(t testing.TB) []formatCase {
	packed := gzipOf(t, "x\n1\n2\n")
	flipped := []byte(packed)
	flipped[len(flipped)-6]++
	return []formatCase{
		{name: "text", content: packed, values: []float64{1, 2}, options: Options{MostBytes: 6}},
		{name: "appended", content: packed + gzipOf(t, "3\n"), values: []float64{1, 2, 3}},
		{name: "JSON", content: gzipOf(t, "[4,5]"), values: []float64{4, 5}},
		{name: "workbook", content: gzipOf(t, xlsxOf(t, [][]any{{7}, {8}})), values: []float64{7, 8}},
		{name: "past the limit", content: packed, options: Options{MostBytes: 5}, refusal: "--max-data-bytes"},
		{name: "cut short", content: packed[:len(packed)-3], refusal: "cut short"},
		{name: "wrong sum", content: string(flipped), refusal: "damaged"},
		{name: "text after it", content: packed + "3\n4\n5\n6\n7\n8\n", refusal: "damaged"},
		{name: "twice", content: gzipOf(t, packed), refusal: "twice"},
		{name: "tar", content: gzipOf(t, strings.Repeat("\x00", 257)+"ustar\x0000"), refusal: "tar archive"},
	}
}

func TestGzip(t *testing.T) {
	for _, c := range gzipCases(t) {
		t.Run(c.name, c.run)
	}
}

func TestCodePageWarning(t *testing.T) {
	const labels = "name;x\n\xd6\xe5\xed\xe0;1\nb;2\n"
	for _, c := range []formatCase{
		{name: "label", content: labels, warning: `f:2: the file is not UTF-8, so it was read as Windows-1252, which gives "Öåíà"`},
		{name: "heading", content: "\xd6\xe5\xed\xe0\n1\n2\n", warning: "encoding: windows-1251"},
		{name: "named", content: labels, options: Options{Encoding: "windows-1251"}},
		{name: "unit", content: "time (\xb5s)\n1\n2\n"},
		{name: "comment", content: "x\n1\n# \xd6\xe5\xed\xe0\n2\n"},
	} {
		c.values = []float64{1, 2}
		t.Run(c.name, c.run)
	}
}

// FuzzFormats holds every reader to finite values, or an error that names the file.
func FuzzFormats(f *testing.F) {
	for _, c := range slices.Concat(gzipCases(f), pingCases, parquetCases(f), sheetCases(f)) {
		f.Add([]byte(c.content))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := Read("name", data, Options{MostBytes: 1 << 20})
		var s *Selection
		if err == nil {
			s, err = table.Select(Column{})
		}
		if err != nil && !strings.HasPrefix(err.Error(), "name:") || err == nil && slices.ContainsFunc(s.Numbers[0], func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
			t.Errorf("got %v, %v", s, err)
		}
	})
}
