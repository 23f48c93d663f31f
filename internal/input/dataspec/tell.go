package dataspec

import (
	"weak"

	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// Tell notes, for check and the result, what was read of a file: the columns, the
// rows that were skipped, and the warnings.
func Tell(s *spec.Scope, path string, rows *datafile.Selection) {
	// Every point tells of the same selection, so it is read through only once.
	_, _ = spec.Memo(s, weak.Make(rows), func() (struct{}, error) {
		for i := range rows.Columns {
			told(s).add(readingOf(path, rows, i))
		}
		TellSkipped(s, path, rows.Skipped)
		for _, warning := range rows.Warnings {
			Warn(s, warning)
		}
		return struct{}{}, nil
	})
}

// TellSkipped notes any rows of a file that were skipped.
func TellSkipped(s *spec.Scope, path string, skipped datafile.Skipped) {
	if skipped.Count > 0 {
		s.Note("skipped_rows", path+": "+skipped.String())
	}
}

// Warn notes a reading of a file that the user may not have meant. The message
// names the file, and the remedy.
func Warn(s *spec.Scope, message string) { s.Note("reading", message) }
