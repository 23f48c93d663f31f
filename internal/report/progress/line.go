package progress

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/croupier-sim/croupier/internal/text/safe"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	separator = " | "
	// The bar takes the room that the text leaves, within these widths.
	narrowestBar = 8
	widestBar    = 24
)

// A rank orders the parts of a line. A narrow terminal drops the highest first.
type rank int

const (
	rankWaiting rank = iota
	rankCount
	rankSeeking
	rankGap
	rankTime
	rankPoints
	rankWorkers
)

type part struct {
	rank rank
	text string
}

func plainLine(status *pb.Status) string {
	return join(describe(status))
}

// liveLine fits the status into width columns.
func liveLine(status *pb.Status, width int, colour bool) string {
	parts := describe(status)
	for least := rankWorkers; len(parts) > 1 && runewidth.StringWidth(join(parts)) > width; least-- {
		parts = slices.DeleteFunc(parts, func(p part) bool { return p.rank == least })
	}
	text := runewidth.Truncate(join(parts), width, "")
	room := width - runewidth.StringWidth(text) - len("[] ")
	if room < narrowestBar {
		return text
	}
	return bar(share(status), min(room, widestBar), colour) + " " + text
}

func describe(status *pb.Status) []part {
	parts := []part{{rankCount, fmt.Sprintf("%d%% %s replications", Percent(status), Count(status.GetReplications()))}}
	if status.GetPoints() > 1 {
		parts = append(parts, part{rankPoints, fmt.Sprintf("%d/%d points", status.GetPointsEnded(), status.GetPoints())})
	}
	if status.GetWaiting() != "" {
		return append(parts, part{rankWaiting, safe.Line(status.GetWaiting())})
	}
	if text := Seeking(status); text != "" {
		parts = append(parts, part{rankSeeking, text})
	}
	if text := Racing(status); text != "" {
		parts = append(parts, part{rankSeeking, text})
	}
	if text := GapText(status.GetGap()); text != "" {
		parts = append(parts, part{rankGap, text})
	}
	if status.SecondsLeft != nil {
		parts = append(parts, part{rankTime, Duration(status.GetSecondsLeft()) + " left"})
	}
	if status.GetWorkers() > 1 {
		parts = append(parts, part{rankWorkers, fmt.Sprintf("%d workers", status.GetWorkers())})
	}
	return parts
}

func join(parts []part) string {
	texts := make([]string, len(parts))
	for i, p := range parts {
		texts[i] = p.text
	}
	return strings.Join(texts, separator)
}

// share is the part of the study that is done. It stays short of the whole,
// since the final count is only an estimate.
func share(status *pb.Status) float64 {
	if status.GetReplicationsExpected() == 0 {
		return 0
	}
	return min(float64(status.GetReplications())/float64(status.GetReplicationsExpected()), 0.99)
}

// Percent is how much of a running study is done, from 0 to 99.
func Percent(status *pb.Status) int { return int(100 * share(status)) }

func bar(share float64, width int, colour bool) string {
	filled := int(share * float64(width))
	done := strings.Repeat("=", filled) + ">"
	if colour {
		done = "\x1b[32m" + done + "\x1b[0m"
	}
	return "[" + done + strings.Repeat(" ", width-filled-1) + "]"
}

// Seeking says that a warm-up is being sought. It is empty when none is.
func Seeking(status *pb.Status) string {
	switch n := status.GetPointsSeeking(); {
	case n == 0:
		return ""
	case status.GetPoints() == 1:
		return "seeking the warm-up"
	default:
		return fmt.Sprintf("seeking the warm-up for %d", n)
	}
}

// Racing says how far a race has come. It is empty when none is under way.
func Racing(status *pb.Status) string {
	if status.GetPointsRacing() == 0 {
		return ""
	}
	return fmt.Sprintf("round %d, %d still in the race", status.GetRaceRound(), status.GetPointsRacing())
}

// GapText sets a half-width against the one wanted. It is empty while there is
// no half-width to show.
func GapText(gap *pb.Gap) string {
	if gap == nil || math.IsNaN(gap.GetHalfWidth()) || math.IsInf(gap.GetHalfWidth(), 0) {
		return ""
	}
	text := fmt.Sprintf("%s ±%.3g", safe.Line(gap.GetMetric()), gap.GetHalfWidth())
	if gap.GetWanted() > 0 {
		text += fmt.Sprintf(", want ±%.3g", gap.GetWanted())
	}
	if gap.GetNearZero() {
		text += " (near zero)"
	}
	return text
}

// Count gives n in full below 10,000, and to one decimal of a unit above.
func Count(n uint64) string {
	if n < 10_000 {
		return strconv.FormatUint(n, 10)
	}
	const units = "kMGTPE"
	value, unit := float64(n)/1000, 0
	for ; value >= 999.95; unit++ {
		value /= 1000
	}
	return fmt.Sprintf("%.1f%c", value, units[unit])
}

// Duration gives a time in its two largest units, rounded up to a second.
func Duration(seconds float64) string {
	const minute, hour, day, year = 60, 3600, 86400, 365 * 86400
	if math.IsNaN(seconds) || seconds > year {
		return "over a year"
	}
	switch s := int(math.Ceil(max(seconds, 1))); {
	case s < minute:
		return fmt.Sprintf("%ds", s)
	case s < hour:
		return fmt.Sprintf("%dm%02ds", s/minute, s%minute)
	case s < day:
		return fmt.Sprintf("%dh%02dm", s/hour, s%hour/minute)
	default:
		return fmt.Sprintf("%dd%02dh", s/day, s%day/hour)
	}
}
