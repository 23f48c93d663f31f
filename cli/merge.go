package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/result/shard"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

type mergeCommand struct {
	sys    *system
	output outputFlags
}

func newMerge(sys *system) *cobra.Command {
	c := &mergeCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "merge PART...",
		Short: "Pool the parts from run --shard into the whole study's result",
		Long: `Pool the parts from run --shard into the result that one whole run would give.

A PART is a shard's JSON result, or a folder of them. Their order does not
matter, and a shard given twice counts once. The study file is not needed.`,
		Example: `  croupier run study.yaml --shard 0/2 --output part-0.json
  croupier run study.yaml --shard 1/2 --output part-1.json
  croupier merge part-0.json part-1.json --output result.json`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("merge needs the shards' JSON results, or a folder of them")
			}
			return nil
		},
		RunE: action(c.run),
	}
	c.output.register(cmd)
	cmd.Flags().Lookup("samples").Hidden = true // Kept so that run can say where it belongs.
	return cmd
}

func (c *mergeCommand) run(ctx context.Context, args []string) error {
	if c.output.wantsSamples() {
		return exitf(exitRefused, "parts hold sums and no samples; give --samples to each 'croupier run --shard'")
	}
	paths, err := c.parts(args)
	if err != nil {
		return refuse(err)
	}
	if err := c.checkOutputs(paths); err != nil {
		return err
	}
	var m merger
	for _, path := range paths {
		if err := ctx.Err(); err != nil {
			return err
		}
		m.add(path)
	}
	record, err := m.whole()
	if err != nil {
		return refuse(err)
	}
	if err := c.output.check(inputsOf(record.GetSource().GetFileName(), record.GetSource())); err != nil {
		return err
	}
	return c.output.deliverResult(c.sys, record, false)
}

func (c *mergeCommand) checkOutputs(parts []string) error {
	for _, output := range c.output.paths {
		if slices.ContainsFunc(parts, func(part string) bool { return sameDestination(part, output) }) {
			return exitf(exitRefused, "writing %s would overwrite a part; choose another name", output)
		}
	}
	return c.output.check(nil)
}

// parts replaces each folder with its .json files. It passes over an --output
// there, so that the same command can be run twice.
func (c *mergeCommand) parts(args []string) ([]string, error) {
	var paths []string
	for _, arg := range args {
		if info, err := os.Stat(arg); err != nil || !info.IsDir() {
			paths = append(paths, arg)
			continue
		}
		entries, err := os.ReadDir(arg)
		if err != nil {
			return nil, err
		}
		before := len(paths)
		for _, entry := range entries {
			path := filepath.Join(arg, entry.Name())
			if isJSON(path) && !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") &&
				!slices.ContainsFunc(c.output.paths, func(output string) bool { return sameDestination(path, output) }) {
				paths = append(paths, path)
			}
		}
		if len(paths) == before {
			return nil, fmt.Errorf("the folder %s holds no .json part", arg)
		}
	}
	return paths, nil
}

// A merger reads parts one at a time, and notes every fault in them.
type merger struct {
	// pool takes the first family's parts. With a second, there is no result.
	pool     shard.Pool
	families []*family
	faults   []string
}

// A family is the parts of one study, split one way.
type family struct {
	source *pb.Source // without its shard
	count  uint32
	paths  []string
}

func (f *family) differences(other *family) []string {
	changes := differences(f.source, other.source)
	if f.count != other.count {
		changes = append(changes, fmt.Sprintf("it is one of %d shards, not of %d", other.count, f.count))
	}
	return changes
}

func (m *merger) add(path string) {
	record, err := readPart(path)
	if err == nil && m.classify(path, record) == 0 {
		err = m.pool.Add(record)
	}
	if err != nil {
		m.faults = append(m.faults, fmt.Sprintf("%s: %v", path, err))
	}
}

func readPart(path string) (*pb.Record, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("it cannot be read: %w", errors.Unwrap(err))
	}
	defer func() { _ = file.Close() }() // It is only read.
	return result.ReadPart(file)
}

// classify puts a part in its family, and returns that family's index.
func (m *merger) classify(path string, record *pb.Record) int {
	own := &family{source: proto.CloneOf(record.GetSource()), count: shard.Of(record).GetCount()}
	own.source.Overrides.Shard = nil
	i := slices.IndexFunc(m.families, func(f *family) bool { return len(own.differences(f)) == 0 })
	if i < 0 {
		i, m.families = len(m.families), append(m.families, own)
	}
	m.families[i].paths = append(m.families[i].paths, path)
	return i
}

// whole takes the largest family for the study meant, so that a foreign part is
// blamed even when it comes first.
func (m *merger) whole() (*pb.Record, error) {
	slices.SortStableFunc(m.families, func(a, b *family) int { return len(b.paths) - len(a.paths) })
	for _, foreign := range m.families[min(1, len(m.families)):] {
		meant := m.families[0]
		why := strings.Join(meant.differences(foreign), "; ")
		for _, path := range foreign.paths {
			m.faults = append(m.faults, fmt.Sprintf("%s: it is foreign, from another study or split than %s: %s", path, meant.paths[0], why))
		}
	}
	if len(m.faults) == 0 {
		return m.pool.Whole()
	}
	faults := abridge(m.faults)
	if len(m.families) == 1 {
		if _, missing := m.pool.Whole(); missing != nil {
			faults = append(faults, missing.Error())
		}
	}
	return nil, fmt.Errorf("%s cannot be merged:\n  %s", words.Count(len(m.faults), "part"), strings.Join(faults, "\n  "))
}
