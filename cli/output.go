package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/croupier-sim/croupier/internal/atomicfile"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/report"
	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// mostFailuresTold bounds the failed points named on standard error. The result
// has them all.
const mostFailuresTold = 5

// outputFlags are the flags of the commands that give a result.
type outputFlags struct {
	format  string
	paths   []string
	samples string
	// allowNotMet is for a scheduler that takes any exit code but 0 as a failure.
	allowNotMet bool
	flags       *pflag.FlagSet
	stdout      func() io.Writer
}

func (f *outputFlags) register(cmd *cobra.Command) {
	formats := []string{"table", "json", "csv"}
	if cmd.Name() != "fit" { // Its analysis is no result, and has neither the other formats nor samples.
		formats = append(formats, "md", "html", "parquet")
		cmd.Flags().StringVar(&f.samples, "samples", "", "write a row for each replication in the result to `FILE`, a .csv or .parquet")
	}
	if cmd.Name() != "fit" && cmd.Name() != "report" { // Their exit codes pass no verdict.
		cmd.Flags().BoolVar(&f.allowNotMet, "allow-not-met", false, "exit 0 in place of 3 when a target is not met")
	}
	addFormatFlag(cmd, &f.format, formats...)
	cmd.Flags().StringArrayVarP(&f.paths, "output", "o", nil, "also write the result to `FILE`: .json, .csv, .parquet, .md or .html (repeatable)")
	f.flags, f.stdout = cmd.Flags(), cmd.OutOrStdout
}

// check refuses, before any work is done, a file that deliver could not or
// must not write.
func (f *outputFlags) check(inputs []string) error {
	if file, ok := f.stdout().(*os.File); ok && f.format == "parquet" && term.IsTerminal(int(file.Fd())) {
		return exitf(exitRefused, "--format parquet is binary, and would garble this terminal; redirect it, or use --output FILE.parquet")
	}
	for _, path := range f.paths {
		if err := checkDestination(path, inputs); err != nil {
			return err
		}
		if _, err := report.FormatOf(path); err != nil {
			return refuse(err)
		}
	}
	return f.checkSamples(inputs)
}

// deliver writes a record's result, and returns the error that its state calls
// for. The samples come last, so that nothing which befalls them loses the result.
// Only they use conn.
func (f *outputFlags) deliver(ctx context.Context, sys *system, conn *client.Client, record *pb.Record, interrupted bool) error {
	outcome := f.deliverResult(sys, record, interrupted)
	if refused(record) {
		return outcome
	}
	err := f.writeSamples(ctx, sys, conn, record)
	if err == nil {
		return outcome
	}
	if outcome != nil {
		sys.say("croupier: %v", outcome)
	}
	return err
}

// deliverResult ignores an interruption that came after the study's end.
func (f *outputFlags) deliverResult(sys *system, record *pb.Record, interrupted bool) error {
	res, err := result.Build(record)
	if refused(record) {
		return refuse(err)
	}
	if err != nil {
		return err
	}
	interrupted = interrupted && record.GetStudy().GetState() == pb.StudyState_STUDY_STATE_RUNNING
	if interrupted {
		res.State = "interrupted"
	}
	if err := f.write(sys, res); err != nil {
		return err
	}
	tellFailures(sys, record, f.format == "table")
	if interrupted {
		return exitf(exitInterrupted, "interrupted; the result is from the replications that had finished")
	}
	err = verdict(record)
	if exit, ok := errors.AsType[*exitError](err); ok && exit.code == exitNotMet && f.allowNotMet {
		sys.say("croupier: %v", err)
		return nil
	}
	return err
}

// write tries every destination, so that one failure does not lose the result.
// Files come first, because a closed pipe on standard output ends the process.
func (f *outputFlags) write(sys *system, res *result.Result) error {
	var errs []error
	for _, path := range f.paths {
		errs = append(errs, atomicfile.Write(path, func(w io.Writer) error {
			format, err := report.FormatOf(path)
			if err != nil {
				return err
			}
			return report.Write(w, format, res, report.Options{})
		}))
	}
	out := bufio.NewWriter(sys.stdout)
	err := report.Write(out, f.format, res, report.Options{Width: sys.width(sys.stdout), Colour: sys.colour(sys.stdout)})
	if err == nil {
		err = out.Flush()
	}
	return errors.Join(append(errs, err)...)
}

// tellFailures gives a traceback or a log once, and not at all if the table has shown it.
func tellFailures(sys *system, record *pb.Record, shown bool) {
	told := map[string]bool{}
	failed := pointsIn(record, pb.PointState_POINT_STATE_FAILED)
	for _, point := range failed[:min(len(failed), mostFailuresTold)] {
		failure := point.GetFailure()
		message := failure.GetMessage()
		cause, details, _ := strings.Cut(message, "\n")
		if shown || told[details] {
			message = cause
		}
		told[details] = true
		sys.say("%s, replication %d: %s", pointName(record.GetPlan(), int(point.GetPoint())), failure.GetReplication(), message)
	}
}

// verdict is nil for a study that has done, or is still doing, all it was asked.
func verdict(record *pb.Record) error {
	state, points := record.GetStudy().GetState(), words.Count(len(record.GetPoints()), "point")
	failed := len(pointsIn(record, pb.PointState_POINT_STATE_FAILED))
	notMet := len(pointsIn(record, pb.PointState_POINT_STATE_NOT_MET))
	switch {
	case failed > 0:
		return exitf(exitFailed, "%d of %s failed", failed, points)
	case state == pb.StudyState_STUDY_STATE_CANCELLED:
		return exitf(exitFailed, "the study was cancelled")
	case state == pb.StudyState_STUDY_STATE_DONE && notMet > 0 && undecided(record):
		return exitf(exitNotMet, "the race ended undecided, with %d of %s still in it; unless a warning gives another cause, raise precision.max or best.within", notMet, points)
	case state == pb.StudyState_STUDY_STATE_DONE && notMet > 0:
		return exitf(exitNotMet, "a target was not met at %d of %s; unless a warning gives another cause, raise precision.max or ask for less precision", notMet, points)
	default:
		return nil
	}
}

// undecided says that the study is a race, and that nobody has won it.
func undecided(record *pb.Record) bool {
	return record.GetPlan().GetBest().GetWithin() != nil && !slices.ContainsFunc(record.GetPoints(), func(p *pb.Progress) bool {
		return p.GetStanding().GetOutcome() == pb.RaceOutcome_RACE_OUTCOME_WON
	})
}

func refused(record *pb.Record) bool {
	return record.GetStudy().GetState() == pb.StudyState_STUDY_STATE_REFUSED
}

func pointsIn(record *pb.Record, state pb.PointState) []*pb.Progress {
	return slices.DeleteFunc(slices.Clone(record.GetPoints()), func(p *pb.Progress) bool { return p.GetState() != state })
}

// pointName gives a point's number, and the values of its swept parameters.
func pointName(plan *pb.Plan, point int) string {
	params := paramsOf(plan, point)
	var settings []string
	for _, name := range plan.GetSwept() {
		settings = append(settings, fmt.Sprintf("%s=%v", name, params[name]))
	}
	if len(settings) == 0 {
		return fmt.Sprintf("point %d", point)
	}
	return fmt.Sprintf("point %d (%s)", point, strings.Join(settings, ", "))
}

// paramsOf gives a point's parameters, each a float64 or a string.
func paramsOf(plan *pb.Plan, point int) map[string]any {
	params := map[string]any{}
	for i, value := range plan.GetPoints()[point].GetParams() {
		if text, ok := value.GetValue().(*pb.Value_Text); ok {
			params[plan.GetParams()[i]] = text.Text
		} else {
			params[plan.GetParams()[i]] = value.GetNumber()
		}
	}
	return params
}
