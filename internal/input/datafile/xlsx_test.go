package datafile

import (
	"archive/zip"
	"bytes"
	"errors"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// xlsxOf makes sheets S1, S2 and so on, whose column B displays no fraction.
func xlsxOf(t testing.TB, sheets ...[][]any) string {
	t.Helper()
	file := excelize.NewFile()
	format := `[Red]0 "Mbps"`
	style, err := file.NewStyle(&excelize.Style{CustomNumFmt: &format})
	for i, rows := range sheets {
		name := "S" + strconv.Itoa(i+1)
		_, added := file.NewSheet(name)
		err = errors.Join(err, added, file.SetColStyle(name, "B", style))
		for j, cells := range rows {
			err = errors.Join(err, file.SetSheetRow(name, "A"+strconv.Itoa(j+1), &cells))
		}
	}
	out, written := file.WriteToBuffer()
	if err := errors.Join(err, written); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// xlsxArchive makes a zip file whose one part claims a size.
func xlsxArchive(t *testing.T, part string, size uint64) string {
	t.Helper()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	_, err := w.CreateRaw(&zip.FileHeader{Name: part, UncompressedSize64: size})
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestWorkbook(t *testing.T) {
	rates := [][]any{{"Rates in March"}, {}, {"site", "rate"}, {"a", 1.234}, {"b", true}, {"c", 2.5}}
	two := xlsxOf(t, rates, [][]any{{7}, {8}})
	for _, c := range []formatCase{
		{name: "stored values", content: xlsxOf(t, [][]any{{"Notes"}}, rates), column: "rate", values: []float64{1.234, 2.5}, lines: []int{4, 6}, skipped: []int{5}},
		{name: "two sheets", content: two, refusal: `["S1" "S2"]`},
		{name: "by name", content: two, options: Options{Sheet: "s2"}, values: []float64{7, 8}},
		{name: "by number", content: two, options: Options{Sheet: "3"}, values: []float64{7, 8}},
		{name: "no such sheet", content: two, options: Options{Sheet: "x"}, refusal: "no sheet"},
		{name: "numbers as text", content: xlsxOf(t, [][]any{{"2,5"}, {1.234}, {"3.456"}}), values: []float64{2.5, 1.234, 3456}},
		{name: "empty", content: xlsxOf(t), refusal: "no data"},
		{name: "cut short", content: two[:len(two)/2], refusal: "damaged"},
		{name: "bomb", content: xlsxArchive(t, "xl/workbook.xml", 1<<40), refusal: "unpacks to more"},
		{name: "other zip", content: xlsxArchive(t, "content.xml", 0), refusal: "not an xlsx"},
		{name: "xls", content: "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", refusal: "old .xls"},
	} {
		t.Run(c.name, c.run)
	}
}

func TestWorkbookDates(t *testing.T) {
	start := time.Date(2024, 3, 4, 23, 59, 59, 0, time.UTC)
	content := xlsxOf(t, [][]any{{"at"}, {start}, {start.Add(time.Second)}, {start.Add(2500 * time.Millisecond)}})
	table, err := Read("f", []byte(content), Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := table.Select(Column{Type: Time})
	if err != nil || !slices.Equal(s.Numbers[0], []float64{0, 1, 2.5}) {
		t.Errorf("got %v, %v", s, err)
	}
}

func TestHoursPastMidnightAreTimes(t *testing.T) {
	s, err := selectText("at\n23:00:00\n24:00:00\n26:00:00.5\n", "at", Time, Options{})
	if err != nil || !slices.Equal(s.Numbers[0], []float64{0, 3600, 10800.5}) {
		t.Errorf("got %v, %v", s, err)
	}
}
