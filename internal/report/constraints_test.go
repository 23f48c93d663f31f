package report

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// longRace has 1,000 points, of which 700 wins and 699 lasted longest of the rest.
func longRace(t *testing.T) *result.Result {
	t.Helper()
	record := resulttest.Record("x")
	record.Plan.Best = &pb.Best{
		Metric: "2*n", Known: true, Within: &pb.Within{Absolute: 1}, Constraints: []*pb.Constraint{{Metric: "x", AtLeast: true, Bound: "0.8"}},
	}
	for i := range 1000 {
		state, values := pb.PointState_POINT_STATE_ELIMINATED, slices.Repeat([]float64{1}, 4)
		standing := &pb.RaceStanding{Round: 1, Count: 4, Outcome: pb.RaceOutcome_RACE_OUTCOME_BEATEN, BeatenBy: 700}
		switch {
		case i == 700:
			state, values = pb.PointState_POINT_STATE_MET, []float64{1, 2, 1, 2}
			standing.Outcome, standing.Constraints = pb.RaceOutcome_RACE_OUTCOME_WON, []pb.Feasibility{pb.Feasibility_FEASIBILITY_HOLDS}
		case i < 700:
			standing.Outcome, standing.Constraints = pb.RaceOutcome_RACE_OUTCOME_INFEASIBLE, []pb.Feasibility{pb.Feasibility_FEASIBILITY_BROKEN}
		}
		if i == 699 {
			standing.Round = 9
		}
		resulttest.AddPoint(record, state, values).Standing = standing
		record.Plan.Points[i].Objective, record.Plan.Points[i].Limits = float64(2*i), []float64{0.8}
	}
	r, err := result.Build(record)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestEveryFormatTellsOfARaceThatIsReadBack(t *testing.T) {
	var stored bytes.Buffer
	if err := Write(&stored, "json", longRace(t), Options{}); err != nil {
		t.Fatal(err)
	}
	r, err := result.Read("race.json", &stored)
	if err != nil {
		t.Fatal(err)
	}
	const answer = " of the points that keep x "
	for format, wanted := range map[string][]string{
		"table": {answer, "✓ holds", "✗ broken", "round 9: infeasible", "round 1: beaten by 700", "not settled", "1400"},
		"md":    {answer, "0.8: ✓ holds", "round 9: infeasible"},
		"html":  {answer, "✓ holds", "round 9: infeasible", "When each point dropped out"},
		"csv":   {"objective,constraints,race_outcome,race_round", "1398,broken,infeasible,9", "eliminated"},
	} {
		var out strings.Builder
		if err := Write(&out, format, r, Options{Width: 160}); err != nil {
			t.Fatal(err)
		}
		for _, text := range wanted {
			if !strings.Contains(out.String(), text) {
				t.Errorf("%s lacks %q", format, text)
			}
		}
		if text := out.String(); format == "table" && (strings.Count(text, "\n") > 35 || strings.Contains(text, "constant")) {
			t.Errorf("the table is long, or warns of eliminated points:\n%s", text)
		}
	}
}
