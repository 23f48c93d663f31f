package cli

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/atomicfile"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/report"
	"github.com/croupier-sim/croupier/internal/text/words"
)

type replayCommand struct {
	sys           *system
	study         studyFlags
	point         int
	replication   uint64
	format, trace string
	keep          string
}

// A replayed is what came of one replication.
type replayed struct {
	// inputs are those that a user's simulator was given.
	inputs, metrics namedValues
	// failure is nil unless the replication itself failed.
	failure *engine.ReplicationError
}

type namedValues struct {
	names  []string
	values []float64
}

func newReplay(sys *system) *cobra.Command {
	c := &replayCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "replay STUDY --replication N",
		Short: "Run one replication again, and print its metrics",
		Long: `Run one replication again, and print its metrics at full precision.

Give the same --seed and --set as the run had. Points and replications count from 0.`,
		Example: `  croupier replay study.yaml --replication 41
  croupier replay study.yaml --point 2 --replication 41 --trace events.csv
  croupier replay program.yaml --replication 41 --keep run41`,
		Args: oneArgument("a study file"),
		RunE: action(c.run),
	}
	c.study.register(cmd)
	addFormatFlag(cmd, &c.format, "table", "json")
	cmd.Flags().Var(countValue[uint64]{&c.replication, 0, math.MaxInt64}, "replication", "which replication to run (required)")
	cmd.Flags().Var(countValue[int]{&c.point, 0, math.MaxInt32}, "point", "which point it belongs to")
	cmd.Flags().StringVar(&c.trace, "trace", "", "write the replication's events to `FILE`, as CSV")
	cmd.Flags().StringVar(&c.keep, "keep", "", "run a command in the folder `DIR`, which must be new or empty, and leave it behind")
	_ = cmd.MarkFlagRequired("replication") // This fails only for a flag that does not exist.
	return cmd
}

func (c *replayCommand) run(ctx context.Context, args []string) error {
	planned, err := c.study.open(ctx, args[0])
	if err != nil {
		return err
	}
	if points := len(planned.plan.GetPoints()); c.point >= points {
		return exitf(exitRefused, "there is no point %d: the study has %s, counted from 0", c.point, words.Count(points, "point"))
	}
	keep := &engine.Keep{Dir: c.keep}
	if c.study.flags.Changed("keep") {
		if err := checkKeep(c.keep); err != nil {
			return err
		}
		ctx = keep.In(ctx)
	}
	var got replayed
	if c.trace == "" {
		got, err = c.replay(ctx, planned, nil)
	} else {
		got, err = c.replayTraced(ctx, planned)
	}
	switch {
	case err != nil:
		return err
	case c.keep != "" && !keep.Taken() && got.failure == nil:
		return exitf(exitRefused, "--keep has no folder to leave: only a command that is started for each replication can have one of its own")
	case c.format == "json" && got.failure == nil:
		return c.printJSON(planned, got)
	case got.failure == nil:
		return c.printTables(c.sys.stdout, got.inputs.rows("input"), got.metrics.rows("metric"))
	}
	if err := c.printTables(c.sys.stderr, got.inputs.rows("input")); err != nil {
		return err
	}
	return fmt.Errorf("%s, %w", pointName(planned.plan, c.point), got.failure)
}

// checkKeep refuses a folder in which anything could be overwritten.
func checkKeep(dir string) error {
	if dir == "" {
		return exitf(exitRefused, "the name of the folder to keep is empty")
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return exitf(exitRefused, "--keep %s is not a folder; name a new or empty one", dir)
	}
	switch entries, err := os.ReadDir(dir); {
	case len(entries) > 0:
		return exitf(exitRefused, "--keep %s is not empty; name a new or empty folder", dir)
	case errors.Is(err, fs.ErrNotExist):
		return nil
	default:
		return refuse(err)
	}
}

func (c *replayCommand) replay(ctx context.Context, planned *plannedStudy, trace func(row ...string) error) (replayed, error) {
	var got replayed
	var err error
	got.inputs.names, got.inputs.values = planned.GivenInputs(c.point, c.replication)
	got.metrics.names, got.metrics.values, err = planned.Replay(ctx, c.point, c.replication, trace)
	if failure, ok := errors.AsType[*engine.ReplicationError](err); ok {
		return replayed{inputs: got.inputs, failure: failure}, nil
	}
	if _, ok := errors.AsType[*spec.Error](err); ok {
		return replayed{}, refuse(err)
	}
	return got, err
}

// replayTraced keeps the trace of a replication that fails, which is when it is
// most wanted.
func (c *replayCommand) replayTraced(ctx context.Context, planned *plannedStudy) (got replayed, err error) {
	if err := checkDestination(c.trace, planned.inputs); err != nil {
		return got, err
	}
	err = atomicfile.Write(c.trace, func(w io.Writer) error {
		table := csv.NewWriter(w)
		var cells []string
		got, err = c.replay(ctx, planned, func(row ...string) error {
			cells = cells[:0]
			for _, text := range row {
				cells = append(cells, report.Defuse(text))
			}
			return table.Write(cells)
		})
		table.Flush()
		return errors.Join(err, table.Error())
	})
	return got, err
}

// rows returns a table under the heading, or nil if there are no values.
func (n namedValues) rows(heading string) []row {
	if len(n.names) == 0 {
		return nil
	}
	rows := []row{{heading, "value"}}
	for i, name := range n.names {
		text := strconv.FormatFloat(n.values[i], 'g', -1, 64)
		if isMissing(n.values[i]) {
			text += " (missing)"
		}
		rows = append(rows, row{name, text})
	}
	return rows
}

// byName has nil for a value that is missing.
func (n namedValues) byName() map[string]*float64 {
	values := map[string]*float64{}
	for i, name := range n.names {
		values[name] = nil
		if !isMissing(n.values[i]) {
			values[name] = &n.values[i]
		}
	}
	return values
}

// printTables leaves out those that are nil, and puts an empty line between the rest.
func (c *replayCommand) printTables(w io.Writer, tables ...[]row) error {
	for i, rows := range slices.DeleteFunc(tables, func(rows []row) bool { return rows == nil }) {
		if i > 0 {
			if _, err := fmt.Fprintln(w); err != nil {
				return err
			}
		}
		if err := printRows(w, c.sys.width(w), rows); err != nil {
			return err
		}
	}
	return nil
}

func (c *replayCommand) printJSON(planned *plannedStudy, got replayed) error {
	return printJSON(c.sys.stdout, struct {
		Study       string              `json:"study"`
		Seed        uint64              `json:"seed"`
		Point       int                 `json:"point"`
		Params      map[string]any      `json:"params"`
		Replication uint64              `json:"replication"`
		Inputs      map[string]*float64 `json:"inputs,omitempty"`
		Metrics     map[string]*float64 `json:"metrics"`
	}{planned.plan.GetName(), planned.plan.GetSeed(), c.point, paramsOf(planned.plan, c.point), c.replication, got.inputs.byName(), got.metrics.byName()})
}

func isMissing(value float64) bool {
	return math.IsNaN(value) || math.IsInf(value, 0)
}
