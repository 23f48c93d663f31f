package report

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/croupier-sim/croupier/internal/result"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestParquetHoldsTheCellsOfTheCSV(t *testing.T) {
	for _, record := range []*pb.Record{mixed(), network()} {
		want, err := csv.NewReader(strings.NewReader(render(t, record, "csv", Options{}))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		reader := parquet.NewReader(strings.NewReader(render(t, record, "parquet", Options{})))
		rows := make([]parquet.Row, reader.NumRows())
		if n, err := reader.ReadRows(rows); n != len(want)-1 {
			t.Fatalf("%d rows and %v, want %d", n, err, len(want)-1)
		}
		got := make([][]string, len(want))
		for column, field := range reader.Schema().Fields() {
			got[0] = append(got[0], Defuse(field.Name()))
			for i, row := range rows {
				got[i+1] = append(got[i+1], asCSV(row[column]))
			}
		}
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("got\n%q\nwant\n%q", got, want)
		}
	}
}

func asCSV(v parquet.Value) string {
	switch {
	case v.IsNull():
		return ""
	case v.Kind() == parquet.Double:
		return string(result.Number(v.Double()).Append(nil, "should be null"))
	default:
		return Defuse(v.String())
	}
}

func TestMarkdownKeepsNamesAsText(t *testing.T) {
	record := network()
	record.Plan.Name = "<b>a</b>\n# _b_ [c](http://d) \x1b[2J"
	record.Plan.Layouts[0].Metrics[0].Name = "in_system|`x`"
	text := render(t, record, "md", Options{})
	contains(t, text, `# &lt;b&gt;a&lt;/b&gt;\\n\# \_b\_ \[c\](http\://d) \\x1b\[2J`, "| in_system\\|\\`x\\`", "A Weibull distribution fits")
	if strings.ContainsAny(text, "<\x1b") {
		t.Errorf("markup is left in:\n%s", text)
	}
	var out strings.Builder
	for _, line := range []string{"- a", "1. b", "1.5 s"} {
		(&page{out: &out}).paragraph(line)
	}
	if want := "\\- a\n\n1\\. b\n\n1.5 s\n\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}
