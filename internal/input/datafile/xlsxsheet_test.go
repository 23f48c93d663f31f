package datafile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// sheetOf makes a workbook, uncompressed, from the XML of its rows and its shared texts.
func sheetOf(t testing.TB, rows, texts string) string {
	t.Helper()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, part := range [][2]string{
		{"xl/workbook.xml", `<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="a" Target="/xl/Sheet.xml"/></Relationships>`},
		{"xl/sheet.xml", "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"},
		{"xl/sharedStrings.xml", "<sst>" + texts + "</sst>"},
	} {
		file, err := w.CreateHeader(&zip.FileHeader{Name: part[0]})
		if err == nil {
			_, err = file.Write([]byte(part[1]))
		}
		if err != nil {
			t.Fatal(errors.Join(err, w.Close()))
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// rowsOf takes rows of cells parted by spaces: a number, or value=formula.
func rowsOf(rows ...string) string {
	var b strings.Builder
	for _, r := range rows {
		b.WriteString("<row>")
		for cell := range strings.FieldsSeq(r) {
			value, formula, computed := strings.Cut(cell, "=")
			if computed {
				formula = "<f>" + formula + "</f>"
			}
			fmt.Fprintf(&b, "<c>%s<v>%s</v></c>", formula, value)
		}
		b.WriteString("</row>")
	}
	return b.String()
}

func sheetCases(t testing.TB) []formatCase {
	const shared = `<row><c t="s"><v>0</v></c></row>`
	two := rowsOf("11", "22")
	return []formatCase{
		{name: "runs", content: sheetOf(t, shared+two, "<si><r><t>wa</t></r><r><t>_x0069_t</t></r><rPh><t>z</t></rPh></si>"), column: "wait", values: []float64{11, 22}},
		{name: "bad character", content: sheetOf(t, two+`<row><c t="inlineStr"><is><t>R&D</t></is></c></row>`+two, ""), refusal: `after row 2 of sheet "S"`},
		{name: "bad shared text", content: sheetOf(t, shared+two, "<si><t>a\x01</t></si>"), refusal: "sharedstrings.xml"},
		{name: "lost shared text", content: sheetOf(t, two+shared, ""), refusal: "does not exist"},
		{name: "unclosed", content: sheetOf(t, two+"<row>", ""), refusal: "damaged"},
		{name: "wrong sum", content: strings.Replace(sheetOf(t, two, ""), "<v>22", "<v>23", 1), refusal: "checksum"},
		{name: "rows out of order", content: sheetOf(t, two+`<row r="1"/>`, ""), refusal: "numbered 1"},
		{name: "error value", content: sheetOf(t, two+`<row><c t="e"><v>#REF!</v></c></row>`, ""), values: []float64{11, 22}, skipped: []int{3}},
		{name: "hidden", content: sheetOf(t, two+`<row hidden="1"><c><v>5</v></c></row>`, ""), values: []float64{11, 22, 5}, warning: "f:3: rows that the sheet hides"},
		{name: "not computed", content: sheetOf(t, rowsOf("11", "22", "=A2*2"), ""), values: []float64{11, 22}, warning: "without its value"},
		{name: "total beside data", content: sheetOf(t, rowsOf("1 5", "2 6", "3 11=SUM(B1:B2)", "4 7"), ""), column: "2", values: []float64{5, 6, 7}, skipped: []int{3}},
	}
}

func TestSheets(t *testing.T) {
	for _, c := range sheetCases(t) {
		t.Run(c.name, c.run)
	}
}

func TestFormulasMarkTotals(t *testing.T) {
	for name, c := range map[string]struct {
		rows   []string
		totals []int
	}{
		"sum and mean":   {[]string{"1", "2", "3=SUM(A1:A2)", "1.5=ROUND(AVERAGE($A$1:$A$2),1)"}, []int{3, 4}},
		"subtotals":      {[]string{"1", "2", "3=SUBTOTAL(9,A1:A2)", "4", "5", "9=SUBTOTAL(9,A4:A5)", "12=SUM(A3,A6)"}, []int{3, 6, 7}},
		"of a table":     {[]string{"1", "2", "3=SUBTOTAL(109,Calls[Q1])"}, []int{3}},
		"above":          {[]string{"3=SUM(A2:A3)", "1", "2"}, []int{1}},
		"with a year":    {[]string{"1 1", "2 2", "2024 3=SUM(B1:B2)"}, []int{3}},
		"running total":  {[]string{"1 1=SUM(A$1:A1)", "2 3=SUM(A$1:A2)", "3 6=SUM(A$1:A3)"}, nil},
		"across":         {[]string{"1 2 3=SUM(A1:B1)", "3 4 7=SUM(A2:B2)"}, nil},
		"moving average": {[]string{"1", "3", "2=AVERAGE(A1:A2)", "2.5=AVERAGE(A2:A3)"}, nil},
		"next number":    {[]string{"1 7", "2 7", "3=MAX(A$1:A2)+1 7", "4=MAX(A$1:A3)+1 7"}, nil},
		"share":          {[]string{"1 0.25=A1/SUM(A$1:A$2)", "3 0.75=Calls[[#This_Row],[a]]/A2"}, nil},
		"at the side":    {[]string{"1", "2", "3 3=SUM(A1:A2)"}, nil},
		"another sheet":  {[]string{"1", "2", "9=SUM('Week_1'!A1:A2)", "8=SUM(Week2!A1:A2)"}, nil},
	} {
		table, err := Read("f", []byte(sheetOf(t, rowsOf(c.rows...), "")), Options{})
		if err != nil {
			t.Fatal(name, err)
		}
		var totals []int
		for r := range table.rows {
			if r.total {
				totals = append(totals, r.line)
			}
		}
		if !slices.Equal(totals, c.totals) {
			t.Errorf("%s: got totals at %v, want %v", name, totals, c.totals)
		}
	}
}

func TestNumberFormats(t *testing.T) {
	b, err := openWorkbook([]byte(sheetOf(t, "", "")))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range [][3]string{
		{"h:mm:ss", "0.00166087962962963", "0:02:23.5"},
		{"mm:ss.0", "-0.00166087962962963", "-0:02:23.5"},
		{"[h]:mm:ss", "1.5", "36:00:00"},
		{"[mm]", "0.5", "12:00:00"},
		{"[$-F400]h:mm:ss AM/PM", "0.75", "18:00:00"},
		{"h:mm", "45292.5", "2024-01-01T12:00:00"},
		{"yyyy-mm-dd hh:mm", "45292.25", "2024-01-01T06:00:00"},
		{"mmm", "45292", "2024-01-01T00:00:00"},
		{`[Red]0.0 "ms"\h`, "0.5", "0.5"},
		{"General", "0.5", "0.5"},
	} {
		if got := b.show(c[1], styleOf(c[0])); got != c[2] {
			t.Errorf("%s as %s: got %s, want %s", c[1], c[0], got, c[2])
		}
	}
}
