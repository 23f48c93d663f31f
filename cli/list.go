package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/report/progress"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func newList(sys *system) *cobra.Command {
	var format string
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List a coordinator's studies, oldest first",
		Example: `  croupier list
  croupier list --format json`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	addFormatFlag(cmd, &format, "table", "json")
	return connected(cmd, func(ctx context.Context, conn *client.Client, _ []string) error {
		statuses, err := conn.List(ctx)
		switch {
		case err != nil:
			return err
		case format == "json":
			return printJSON(sys.stdout, statusViews(statuses))
		case len(statuses) == 0:
			sys.say("There are no studies. 'croupier submit STUDY' sends one.")
			return nil
		default:
			return printList(sys.stdout, sys.width(sys.stdout), statuses)
		}
	})
}

func printList(w io.Writer, screen int, statuses []*pb.Status) error {
	var rows [][]string
	for _, s := range statuses {
		rows = append(rows, []string{
			s.GetStudy().GetId(), s.GetStudy().GetName(), stateAndPriority(s), fmt.Sprintf("%d/%d", s.GetPointsEnded(), s.GetPoints()) + shortfall(s),
			progress.Count(s.GetReplications()), localTime(s.GetStudy().GetSubmittedMs()), note(s),
		})
	}
	columns := []column{
		{"id", false}, {"study", false}, {"state", false}, {"points", true}, {"replications", true}, {"submitted", false}, {"", false},
	}
	if slices.ContainsFunc(statuses, func(s *pb.Status) bool { return s.GetStudy().GetOwner() != "" }) {
		const afterName = 2
		columns = slices.Insert(columns, afterName, column{"owner", false})
		for i, s := range statuses {
			rows[i] = slices.Insert(rows[i], afterName, cmp.Or(s.GetStudy().GetOwner(), "-"))
		}
	}
	return printTable(w, screen, columns, rows)
}

// stateAndPriority adds a priority that is not the usual one.
func stateAndPriority(s *pb.Status) string {
	if priority := s.GetStudy().GetPriority(); priority != 0 {
		return fmt.Sprintf("%s, priority %d", stateName(s), priority)
	}
	return stateName(s)
}

// note is the one thing most worth knowing beside a study's state.
func note(s *pb.Status) string {
	switch warnings := s.GetStudy().GetWarnings(); {
	case s.GetStudy().GetError() != "":
		cause, _, _ := strings.Cut(s.GetStudy().GetError(), "\n")
		return cause
	case s.GetStudy().GetCancelledBy() != "":
		return "cancelled by " + s.GetStudy().GetCancelledBy()
	case len(warnings) > 0:
		return "warning: " + warnings[0].GetCode()
	case !running(s):
		return ""
	case s.GetWaiting() != "":
		return s.GetWaiting()
	case s.SecondsLeft != nil:
		return fmt.Sprintf("%d%%, %s left", progress.Percent(s), progress.Duration(s.GetSecondsLeft()))
	default:
		return fmt.Sprintf("%d%%", progress.Percent(s))
	}
}

func running(s *pb.Status) bool { return s.GetStudy().GetState() == pb.StudyState_STUDY_STATE_RUNNING }

func stateName(s *pb.Status) string {
	return strings.ToLower(strings.TrimPrefix(s.GetStudy().GetState().String(), "STUDY_STATE_"))
}

func localTime(ms int64) string { return time.UnixMilli(ms).Format(time.DateTime) }
