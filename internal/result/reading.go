package result

import (
	"fmt"
	"strconv"

	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A Reading says what a study read of one column of a data file.
type Reading struct {
	File string `json:"file"`
	// Column is its name, which may be empty, and Number counts from 1. It is 0 for
	// an expression over columns.
	Column string `json:"column"`
	Number uint32 `json:"number"`
	N      uint64 `json:"n"`
	// Min and Max are not valid for a column of text.
	Min  Number `json:"min"`
	Max  Number `json:"max"`
	Unit string `json:"unit,omitempty"`
}

// Readings returns what a plan's study read. It is never nil.
func Readings(plan *pb.Plan) []Reading {
	readings := make([]Reading, len(plan.GetReadings()))
	for i, r := range plan.GetReadings() {
		readings[i] = Reading{r.GetFile(), r.GetColumn(), r.GetNumber(), r.GetN(), Number(r.GetMin()), Number(r.GetMax()), r.GetUnit()}
	}
	return readings
}

// String is as in: calls.csv, column 2 ("talk"): 12 values from 3 to 41.5 s.
func (r Reading) String() string {
	text := fmt.Sprintf("%s, column %d", r.File, r.Number)
	switch {
	case r.Number == 0:
		text = fmt.Sprintf("%s, %.60q", r.File, r.Column)
	case r.Column != "":
		text += fmt.Sprintf(" (%.40q)", r.Column)
	}
	text += ": " + words.Count(r.N, "value")
	if !r.Min.Valid() || !r.Max.Valid() {
		return text
	}
	figure := func(x Number) string { return strconv.FormatFloat(float64(x), 'g', 7, 64) }
	text += " from " + figure(r.Min) + " to " + figure(r.Max)
	if r.Unit != "" {
		text += " " + r.Unit
	}
	return text
}
