package cli

import (
	"context"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/croupier-sim/croupier/internal/atomicfile"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// studyFlags are the flags of the commands that read a study file.
type studyFlags struct {
	flags              *pflag.FlagSet
	seed, replications uint64
	set, supply        []string
	shard              shardValue
	limits             limit.Limits
	stdin              func() io.Reader
}

func (f *studyFlags) register(cmd *cobra.Command) {
	f.flags, f.stdin = cmd.Flags(), cmd.InOrStdin
	f.flags.Var(countValue[uint64]{&f.seed, 0, math.MaxUint64}, "seed", "use this seed in place of the study's")
	f.flags.StringArrayVar(&f.set, "set", nil, "change a parameter, as `NAME=VALUE` (repeatable)")
	f.flags.StringArrayVar(&f.supply, "supply", nil, "read the study's file NAME from elsewhere, as `NAME=PATH` (repeatable)")
	addLimitFlags(cmd, &f.limits)
	cmd.ValidArgsFunction = cobra.FixedCompletions([]string{"yaml", "yml", "json"}, cobra.ShellCompDirectiveFilterFileExt)
}

// registerReplications is for the commands to which the count matters.
func (f *studyFlags) registerReplications(cmd *cobra.Command) {
	cmd.Flags().Var(countValue[uint64]{&f.replications, 1, math.MaxInt64}, "replications",
		"run this many for each point, such as 1e6, whatever the study says")
}

// A plannedStudy is a study from the disk, with every point validated.
type plannedStudy struct {
	*study.Study
	plan *pb.Plan
	// inputs are the paths of the study file and of the files that it names.
	inputs []string
}

func (f *studyFlags) open(ctx context.Context, path string) (*plannedStudy, error) {
	overrides := &pb.Overrides{Set: f.set, Shard: f.shard.shard}
	if f.flags.Changed("seed") {
		overrides.Seed = &f.seed
	}
	if f.flags.Changed("replications") {
		overrides.Replications = &f.replications
	}
	opened, err := f.read(ctx, path, overrides)
	if err != nil {
		return nil, refuse(err)
	}
	var supplied []string
	for _, pair := range f.supply {
		name, from, ok := strings.Cut(pair, "=")
		if !ok {
			return nil, exitf(exitRefused, "--supply %q is not of the form NAME=PATH", pair)
		}
		if err := opened.Supply(name, from); err != nil {
			return nil, exitf(exitRefused, "--supply: %w", err)
		}
		supplied = append(supplied, from)
	}
	plan, err := opened.Plan(ctx)
	if err != nil {
		return nil, refuse(err)
	}
	return &plannedStudy{opened, plan, append(inputsOf(path, opened.Bundle().Source), supplied...)}, nil
}

// read takes "-" for standard input. Ctrl-C ends the wait for it.
func (f *studyFlags) read(ctx context.Context, path string, overrides *pb.Overrides) (*study.Study, error) {
	if path != study.Piped {
		return study.Open(path, overrides, f.limits)
	}
	var opened *study.Study
	done := make(chan error, 1)
	go func() {
		var err error
		opened, err = study.Read(f.stdin(), overrides, f.limits)
		done <- err
	}()
	select {
	case err := <-done:
		return opened, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// warnOfUnshipped says what a coordinator's result cannot, as only a client sees the study's folder.
func (p *plannedStudy) warnOfUnshipped(sys *system) {
	for _, w := range p.plan.GetWarnings() {
		if w.GetCode() == spec.Unshipped {
			sys.say("%s: %s", w.GetCode(), w.GetMessage())
		}
	}
}

// inputsOf gives path, where a study's source was read, and the paths of its files.
func inputsOf(path string, source *pb.Source) []string {
	inputs := []string{path}
	for _, file := range source.GetFiles() {
		name := filepath.FromSlash(file.GetPath())
		if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(path), name)
		}
		inputs = append(inputs, name)
	}
	return inputs
}

// checkDestination refuses a path that cannot be written, or that is one of the
// inputs under any name.
func checkDestination(path string, inputs []string) error {
	if path == "" {
		return exitf(exitRefused, "the name of a file to write is empty")
	}
	if destination, err := os.Stat(path); err == nil {
		for _, input := range inputs {
			if info, err := os.Stat(input); err == nil && os.SameFile(info, destination) {
				return exitf(exitRefused, "writing %s would overwrite the input file %s; choose another name", path, input)
			}
		}
	}
	return refuse(atomicfile.Check(path))
}
