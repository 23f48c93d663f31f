package dashboard

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/internal/report"
	"github.com/croupier-sim/croupier/internal/result"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const longestFileName = 80

// A format is one way to download a result.
type format struct{ Extension, Label, contentType string }

var formats = []format{
	{"html", "Report", "text/html; charset=utf-8"},
	{"csv", "CSV", "text/csv; charset=utf-8"},
	{"parquet", "Parquet", "application/vnd.apache.parquet"},
	{"json", "JSON", "application/json"},
	{"md", "Markdown", "text/markdown; charset=utf-8"},
}

// download serves a result as it stands. It is written after its turn, so that
// a slow reader holds nobody up.
func (s *site) download(f format) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var built *result.Result
		var name string
		if err := s.withRecord(r, func(record *pb.Record, _ time.Time) (err error) {
			name = fileName(record.GetStudy().GetName())
			built, err = resultOf(record)
			return err
		}); err != nil {
			s.fail(w, r, err)
			return
		}
		w.Header().Set("Content-Type", f.contentType)
		w.Header().Set("Content-Disposition", `attachment; filename="`+name+"."+f.Extension+`"`)
		if err := report.Write(w, f.Extension, built, report.Options{}); err != nil {
			s.Log.Warn("a download was cut short", "study", idOf(r), "error", err)
			// Breaking the connection keeps half a file from passing for a whole one.
			panic(http.ErrAbortHandler)
		}
	}
}

// fileName keeps the ASCII letters and digits of a study's name, which mean
// nothing to a header, a shell or a file system.
func fileName(study string) string {
	name := strings.Join(strings.FieldsFunc(study, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && r != '_'
	}), "-")
	return cmp.Or(name[:min(len(name), longestFileName)], "result")
}
