package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// mostListed bounds each list in check's table but the fits. The JSON has them whole.
const mostListed = 20

type checkCommand struct {
	sys    *system
	study  studyFlags
	format string
}

func newCheck(sys *system) *cobra.Command {
	c := &checkCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "check STUDY",
		Short: "Validate every point of a study, and say what would run",
		Long: `Validate every point of a study, and say what would run.

For a command or a WebAssembly module, it runs replication 0 twice and
replication 1 once, and warns if the simulator is not repeatable or ignores its seed.`,
		Example: `  croupier check study.yaml
  croupier check study.yaml --set load=0.9 --format json`,
		Args: oneArgument("a study file"),
		RunE: action(c.run),
	}
	c.study.register(cmd)
	c.study.registerReplications(cmd)
	addFormatFlag(cmd, &c.format, "table", "json")
	return cmd
}

func (c *checkCommand) run(ctx context.Context, args []string) error {
	planned, err := c.study.open(ctx, args[0])
	if err != nil {
		return err
	}
	var doubts []engine.Warning
	if planned.plan.GetUnbound() {
		if doubts, err = try(ctx, planned); err != nil {
			// A misspelt name or a file left behind may be why it failed.
			for _, w := range planned.plan.GetWarnings() {
				c.sys.say("%s: %s", w.GetCode(), w.GetMessage())
			}
			return err
		}
	}
	if planned.plan.GetSkipFailures() {
		doubts = append(doubts, engine.Warning{Code: "missing", Message: result.SkipAdvice})
	}
	o := outlineOf(planned)
	for _, w := range doubts {
		o.Warnings = append(o.Warnings, outlineWarning{nil, w.Code, w.Metric, w.Message})
	}
	if c.format == "json" {
		return printJSON(c.sys.stdout, o)
	}
	return c.printTable(planned, o)
}

// try runs the user's own simulator, and binds planned to the metrics that it gives.
func try(ctx context.Context, planned *plannedStudy) ([]engine.Warning, error) {
	learnt, doubts, err := planned.Try(ctx)
	if failure, ok := errors.AsType[*engine.ReplicationError](err); ok {
		return nil, fmt.Errorf("%s, %w\nTo run it again: %s", pointName(planned.plan, 0), failure,
			result.ReplayCommand(planned.Bundle().Source, 0, failure.Replication))
	}
	if err != nil {
		return nil, err
	}
	if planned.Study, err = planned.With(&pb.Source{Learnt: learnt}); err == nil {
		planned.plan, err = planned.Plan(ctx)
	}
	return doubts, refuse(err)
}

func (c *checkCommand) printTable(planned *plannedStudy, o *outline) error {
	var estimates, stopping, files, data, fits, warnings []string
	if len(o.Estimates) > 0 {
		estimates = []string{strings.Join(abridge(o.Estimates), ", ")}
	}
	for _, s := range alike(o.Stopping) {
		stopping = append(stopping, s.describe(o.Points)...)
	}
	for _, file := range o.Files {
		files = append(files, fmt.Sprintf("%s (%s)", file.Path, words.Count(file.Bytes, "byte")))
	}
	for _, reading := range o.Data {
		data = append(data, reading.String())
	}
	for _, f := range o.Fits {
		fits = append(fits, f.Name()+": "+f.Outcome())
	}
	for _, w := range o.Warnings {
		where := ""
		if w.Point != nil {
			where = " at " + pointName(planned.plan, *w.Point)
		}
		warnings = append(warnings, w.Code+where+": "+w.Message)
	}
	return printRows(c.sys.stdout, c.sys.width(c.sys.stdout), slices.Concat(
		labelled("study", fmt.Sprintf("%s, seed %d, is valid", o.Study, o.Seed)),
		labelled("model", o.describeModel()),
		labelled("points", o.describePoints()),
		labelled("metrics", strings.Join(abridge(o.brief), ", ")),
		labelled("estimates", estimates...),
		labelled("stopping", abridge(stopping)...),
		labelled("files", abridge(files)...),
		labelled("data", abridge(data)...),
		labelled("fits", fits...),
		labelled("warnings", abridge(warnings)...),
	))
}

func abridge(items []string) []string {
	if len(items) <= mostListed {
		return items
	}
	return append(items[:mostListed:mostListed], fmt.Sprintf("and %d more", len(items)-mostListed))
}
