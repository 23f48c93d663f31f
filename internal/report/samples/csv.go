package samples

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/report"
	"github.com/croupier-sim/croupier/internal/result"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// flushBytes is how much text is gathered for one write.
const flushBytes = 256 << 10

// A csvWriter appends to one buffer, where encoding/csv would need a string for
// every cell.
type csvWriter struct {
	out     io.Writer
	pending []byte
	// shared is the cells that begin each of the present point's rows.
	shared []byte
}

func newCSV(out io.Writer, h header) rowWriter {
	line := []byte(pointColumn)
	for _, name := range slices.Concat(h.params, []string{replicationColumn}, h.metrics) {
		line = appendText(append(line, ','), name)
	}
	return &csvWriter{out: out, pending: append(line, '\n')}
}

func (w *csvWriter) point(index int, params []*pb.Value) {
	b := append(strconv.AppendInt(w.shared[:0], int64(index), 10), ',')
	for _, param := range params {
		if isText(param) {
			b = appendText(b, param.GetText())
		} else {
			b = result.Number(param.GetNumber()).Append(b, "")
		}
		b = append(b, ',')
	}
	w.shared = b
}

func (w *csvWriter) row(replication uint64, metrics []float64) error {
	b := strconv.AppendUint(append(w.pending, w.shared...), replication, 10)
	for _, value := range metrics {
		b = result.Number(value).Append(append(b, ','), "")
	}
	if w.pending = append(b, '\n'); len(w.pending) < flushBytes {
		return nil
	}
	return w.finish()
}

func (w *csvWriter) finish() error {
	_, err := w.out.Write(w.pending)
	w.pending = w.pending[:0]
	return err
}

func appendText(b []byte, text string) []byte {
	text = report.Defuse(text)
	if strings.ContainsAny(text, ",\"\n") || strings.TrimSpace(text) != text {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return append(b, text...)
}
