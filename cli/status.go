package cli

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/report/progress"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

type statusCommand struct {
	sys    *system
	format string
}

func newStatus(sys *system) *cobra.Command {
	c := &statusCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "status [ID]",
		Short: "Show how a study is getting on, or every running study",
		Example: `  croupier status
  croupier status "$id" --format json`,
		Args:              optionalArgument("a study's id"),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	addFormatFlag(cmd, &c.format, "table", "json")
	return connected(cmd, c.run)
}

func (c *statusCommand) run(ctx context.Context, conn *client.Client, args []string) error {
	if len(args) == 0 {
		return c.showRunning(ctx, conn)
	}
	status, err := conn.Status(ctx, args[0])
	switch {
	case err != nil:
		return err
	case c.format == "json":
		return printJSON(c.sys.stdout, newStatusView(status))
	default:
		return printRows(c.sys.stdout, c.sys.width(c.sys.stdout), statusRows(status))
	}
}

func (c *statusCommand) showRunning(ctx context.Context, conn *client.Client) error {
	statuses, err := conn.List(ctx)
	statuses = slices.DeleteFunc(statuses, func(s *pb.Status) bool { return !running(s) })
	switch {
	case err != nil:
		return err
	case c.format == "json":
		return printJSON(c.sys.stdout, statusViews(statuses))
	case len(statuses) == 0:
		c.sys.say("No study is running. 'croupier list' shows those that have ended.")
		return nil
	default:
		return printList(c.sys.stdout, c.sys.width(c.sys.stdout), statuses)
	}
}

func statusRows(s *pb.Status) []row {
	head := s.GetStudy()
	rows := []row{
		{"id", head.GetId()},
		{"study", head.GetName()},
		{"state", stateName(s)},
		{"submitted", localTime(head.GetSubmittedMs())},
		{"points", fmt.Sprintf("%d of %d ended", s.GetPointsEnded(), s.GetPoints()) + shortfall(s)},
	}
	if head.GetOwner() != "" {
		rows = append(rows, row{"owner", head.GetOwner()})
	}
	if head.GetPriority() != 0 {
		rows = append(rows, row{"priority", fmt.Sprint(head.GetPriority())})
	}
	if running(s) {
		rows = append(rows, runningRows(s)...)
		rows = append(rows, inProgressRows(s)...)
	} else {
		rows = append(rows, row{"replications", fmt.Sprint(s.GetReplications())}, row{"ended", localTime(head.GetUpdatedMs())})
	}
	if head.GetCancelledBy() != "" {
		rows = append(rows, row{"cancelled by", head.GetCancelledBy()})
	}
	if head.GetError() != "" {
		rows = append(rows, labelled("error", strings.Split(head.GetError(), "\n")...)...)
	}
	for _, warning := range head.GetWarnings() {
		rows = append(rows, row{"warning", warning.GetCode() + ": " + warning.GetMessage()})
	}
	return rows
}

// runningRows leaves out what is not known yet.
func runningRows(s *pb.Status) []row {
	count := fmt.Sprint(s.GetReplications())
	if expected := s.GetReplicationsExpected(); expected > 0 {
		count += fmt.Sprintf(" of about %s (%d%%)", progress.Count(expected), progress.Percent(s))
	}
	rows := []row{{"replications", count}}
	if n := s.GetPointsSeeking(); n > 0 {
		rows = append(rows, row{"warm-up", fmt.Sprintf("still sought at %d of the points, by pilots that are not counted", n)})
	}
	if text := progress.Racing(s); text != "" {
		rows = append(rows, row{"race", text})
	}
	if gap := progress.GapText(s.GetGap()); gap != "" {
		rows = append(rows, row{"half-width", fmt.Sprintf("%s, at point %d", gap, s.GetGap().GetPoint())})
	}
	rows = append(rows, row{"workers", fmt.Sprint(s.GetWorkers())})
	if s.GetWaiting() != "" {
		return append(rows, row{"held up", s.GetWaiting()})
	}
	if s.SecondsLeft != nil {
		rows = append(rows, row{"time left", progress.Duration(s.GetSecondsLeft())})
	}
	return rows
}

// shortfall says how many points ended short of their goal, if any did.
func shortfall(s *pb.Status) (text string) {
	if n := s.GetPointsEliminated(); n > 0 {
		text += fmt.Sprintf(", %d eliminated", n)
	}
	if n := s.GetPointsFailed(); n > 0 {
		text += fmt.Sprintf(", %d failed", n)
	}
	if n := s.GetPointsNotMet(); n > 0 {
		text += fmt.Sprintf(", %d not met", n)
	}
	return text
}

// A statusView is a study's status as scripts read it. What has no value is null.
type statusView struct {
	ID            string           `json:"id"`
	Study         string           `json:"study"`
	State         string           `json:"state"`
	Submitted     time.Time        `json:"submitted"`
	Owner         *string          `json:"owner"`
	CancelledBy   *string          `json:"cancelled_by"`
	Points        uint32           `json:"points"`
	PointsEnded   uint32           `json:"points_ended"`
	PointsFailed  uint32           `json:"points_failed"`
	PointsNotMet  uint32           `json:"points_not_met"`
	PointsSeeking uint32           `json:"points_seeking,omitempty"`
	PointsRacing  uint32           `json:"points_racing,omitempty"`
	Eliminated    uint32           `json:"points_eliminated,omitempty"`
	RaceRound     uint32           `json:"race_round,omitempty"`
	Replications  uint64           `json:"replications"`
	Expected      *uint64          `json:"replications_expected"`
	Target        *targetView      `json:"target"`
	SecondsLeft   *float64         `json:"seconds_left"`
	Workers       uint32           `json:"workers"`
	Waiting       *string          `json:"waiting"`
	Error         *string          `json:"error"`
	Warnings      []statusWarning  `json:"warnings"`
	Priority      int32            `json:"priority"`
	InProgress    []inProgressView `json:"in_progress"`
}

type targetView struct {
	Point     uint32   `json:"point"`
	Metric    string   `json:"metric"`
	HalfWidth *float64 `json:"half_width"`
	Wanted    *float64 `json:"wanted"`
	NearZero  bool     `json:"near_zero"`
}

type statusWarning struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

func statusViews(statuses []*pb.Status) []statusView {
	views := make([]statusView, len(statuses))
	for i, s := range statuses {
		views[i] = newStatusView(s)
	}
	return views
}

func newStatusView(s *pb.Status) statusView {
	head := s.GetStudy()
	view := statusView{
		ID: head.GetId(), Study: head.GetName(), State: stateName(s), Submitted: time.UnixMilli(head.GetSubmittedMs()).UTC(),
		Points: s.GetPoints(), PointsEnded: s.GetPointsEnded(), Replications: s.GetReplications(),
		PointsFailed: s.GetPointsFailed(), PointsNotMet: s.GetPointsNotMet(), PointsSeeking: s.GetPointsSeeking(), Workers: s.GetWorkers(), Warnings: []statusWarning{},
		PointsRacing: s.GetPointsRacing(), Eliminated: s.GetPointsEliminated(), RaceRound: s.GetRaceRound(),
		Priority: head.GetPriority(), InProgress: inProgressViews(s),
	}
	for _, warning := range head.GetWarnings() {
		view.Warnings = append(view.Warnings, statusWarning{warning.GetCode(), warning.GetMessage()})
	}
	if head.GetOwner() != "" {
		view.Owner = &head.Owner
	}
	if head.GetCancelledBy() != "" {
		view.CancelledBy = &head.CancelledBy
	}
	if head.GetError() != "" {
		view.Error = &head.Error
	}
	if !running(s) {
		return view
	}
	if s.GetReplicationsExpected() > 0 {
		view.Expected = &s.ReplicationsExpected
	}
	if gap := s.GetGap(); gap != nil {
		view.Target = &targetView{gap.GetPoint(), gap.GetMetric(), finiteOrNull(gap.GetHalfWidth()), finiteOrNull(gap.GetWanted()), gap.GetNearZero()}
	}
	if s.GetWaiting() != "" {
		view.Waiting = &s.Waiting
	} else if s.SecondsLeft != nil {
		view.SecondsLeft = finiteOrNull(s.GetSecondsLeft())
	}
	return view
}

func finiteOrNull(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}
