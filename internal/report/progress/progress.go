// Package progress shows how a study is getting on: one redrawn line on a
// terminal, and a plain line now and then anywhere else.
//
// It has no goroutine or timer of its own, and writes only when given a status.
package progress

import (
	"fmt"
	"io"
	"time"

	"github.com/croupier-sim/croupier/internal/text/safe"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// A study that ends within these times shows no progress at all.
	liveDelay  = 200 * time.Millisecond
	plainDelay = 2 * time.Second

	plainInterval = 5 * time.Second
	eraseLine     = "\r\x1b[K"
)

// Options describe where progress is shown.
type Options struct {
	// Width gives the terminal's present width, or 0 when there is no terminal.
	Width  func() int
	Colour bool
}

// A Display shows one study's progress. It is not safe for concurrent use.
type Display struct {
	out     io.Writer
	options Options
	started time.Time
	// nextPlain is the time since started at which a plain line is next due.
	nextPlain time.Duration
	// drawn is true while a live line is on the screen.
	drawn bool
	// hinted holds the metrics whose near-zero hint has been given.
	hinted map[string]bool
}

// New returns a Display that writes to out.
func New(out io.Writer, options Options) *Display {
	return &Display{out: out, options: options, started: time.Now(), nextPlain: plainDelay, hinted: map[string]bool{}}
}

// Update shows the status, if it is time to.
func (d *Display) Update(status *pb.Status) {
	if status.GetStudy().GetState() != pb.StudyState_STUDY_STATE_RUNNING {
		return
	}
	elapsed := time.Since(d.started)
	switch width := d.options.Width(); {
	case width > 0 && elapsed >= liveDelay:
		// The last column stays free, because some terminals wrap on reaching it.
		d.write(eraseLine + d.hint(status.GetGap()) + liveLine(status, width-1, d.options.Colour))
		d.drawn = true
	case width == 0 && elapsed >= d.nextPlain:
		d.write(plainLine(status) + "\n" + d.hint(status.GetGap()))
		d.nextPlain = elapsed + plainInterval
	}
}

// Clear erases the live line, so that other output can take its place.
func (d *Display) Clear() {
	if d.drawn {
		d.write(eraseLine)
		d.drawn = false
	}
}

// hint gives a line of advice the first time that a target is near zero.
func (d *Display) hint(gap *pb.Gap) string {
	if !gap.GetNearZero() || d.hinted[gap.GetMetric()] {
		return ""
	}
	d.hinted[gap.GetMetric()] = true
	return fmt.Sprintf("hint: %s is near zero, where a relative target may never be met; add precision.absolute\n",
		safe.Line(gap.GetMetric()))
}

// write drops errors: a study goes on whether or not its progress can be shown.
func (d *Display) write(text string) {
	_, _ = io.WriteString(d.out, text)
}
