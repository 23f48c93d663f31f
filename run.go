package croupier

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/local"
	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// textName stands for the file of a study that is given as text.
	textName = "study.yaml"
	// mostThreads is the most that the run command takes.
	mostThreads = 4096
)

// Options change a study as the run command's flags do. The zero value changes nothing.
type Options struct {
	// Seed replaces the study's, unless it is nil.
	Seed *uint64
	// Replications is a fixed count for each point, unless it is 0.
	Replications uint64
	// Set changes parameters. Each value is written as after --set NAME=.
	Set map[string]string
	// Threads is how many run replications. 0 means GOMAXPROCS.
	Threads int
	// From is the JSON of an earlier result of the same model and seed, or nil.
	// What it holds is not computed again, and the digest is a fresh run's.
	From []byte
}

// A StudyError is a fault in a study, its files or the Options that change it.
type StudyError struct {
	// Message gives the place, the cause and the remedy.
	Message string
}

func (e *StudyError) Error() string { return e.Message }

// Run runs the study in a file, and returns when all its goroutines have ended.
// Like the run command, it runs whatever program a study of kind command names.
//
// A bad study is a [*StudyError]. A point that fails or misses its target is no
// error: see its State. If ctx ends first, Run returns ctx's error, and with it
// what had been pooled, unless the study had not begun.
func Run(ctx context.Context, path string, options Options) (*Result, error) {
	opened, err := study.Open(path, options.overrides(), limit.Default())
	if err != nil {
		return nil, public(err)
	}
	return run(ctx, opened, options)
}

// RunText is Run for a study's YAML or JSON. It reads nothing from the disk: files
// holds whatever the study names, by path, and may be nil.
func RunText(ctx context.Context, text string, files map[string][]byte, options Options) (*Result, error) {
	text, err := spec.Decode(textName, []byte(text), limit.Default())
	if err != nil {
		return nil, public(err)
	}
	source := &pb.Source{FileName: textName, Text: text, Overrides: options.overrides()}
	byHash := map[string][]byte{}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		hash := fmt.Sprintf("%x", sha256.Sum256(files[name]))
		byHash[hash] = files[name]
		source.Files = append(source.Files, &pb.FileRef{Path: name, Sha256: hash})
	}
	opened, err := study.Load(source, func(hash string) ([]byte, error) { return byHash[hash], nil }, limit.Default())
	if err != nil {
		return nil, public(err)
	}
	return run(ctx, opened, options)
}

func (o Options) overrides() *pb.Overrides {
	overrides := &pb.Overrides{Seed: o.Seed}
	if o.Replications != 0 {
		overrides.Replications = &o.Replications
	}
	for _, name := range slices.Sorted(maps.Keys(o.Set)) {
		overrides.Set = append(overrides.Set, name+"="+o.Set[name])
	}
	return overrides
}

func public(err error) error {
	if _, ok := errors.AsType[*spec.Error](err); ok {
		return &StudyError{err.Error()}
	}
	return err
}

func run(ctx context.Context, opened *study.Study, options Options) (*Result, error) {
	threads := options.Threads
	if threads < 0 || threads > mostThreads {
		return nil, fmt.Errorf("croupier: Options.Threads is %d; give 0 to %d", threads, mostThreads)
	}
	record, err := recordOf(ctx, opened, options.From, cmp.Or(threads, min(runtime.GOMAXPROCS(0), mostThreads)))
	if err != nil {
		return nil, cmp.Or(ctx.Err(), public(err))
	}
	if record.GetStudy().GetState() == pb.StudyState_STUDY_STATE_REFUSED {
		return nil, &StudyError{record.GetStudy().GetError()}
	}
	res, err := newResult(record)
	if err == nil && res.State == Interrupted {
		err = ctx.Err()
	}
	return res, err
}

// earlierOf returns what a study can use of a result's JSON, which may be nil.
func earlierOf(ctx context.Context, opened *study.Study, from []byte) (earlier *pb.Earlier, err error) {
	if from == nil {
		return nil, nil
	}
	record, err := result.ReadSums(bytes.NewReader(from))
	if err == nil {
		earlier, err = opened.Earlier(ctx, record)
	}
	if err != nil {
		return nil, &StudyError{"Options.From: " + err.Error()}
	}
	return earlier, nil
}

func recordOf(ctx context.Context, opened *study.Study, from []byte, threads int) (*pb.Record, error) {
	plan, err := opened.Plan(ctx)
	if err != nil {
		return nil, err
	}
	earlier, err := earlierOf(ctx, opened, from)
	if err != nil {
		return nil, err
	}
	cluster, err := local.Start(local.Config{Study: opened, Plan: plan, Threads: threads})
	if err != nil {
		return nil, err
	}
	record, err := cluster.Run(ctx, local.Hooks{
		Begin: func(ctx context.Context, conn *client.Client) (string, bool, error) {
			bundle := opened.Bundle()
			id, err := conn.SubmitWith(ctx, bundle.Source, bundle.Files, client.Submission{Earlier: earlier})
			return id, false, err
		},
		Watch: func(ctx context.Context, conn *client.Client, id string) error {
			if err := conn.Watch(ctx, id, func(*pb.Status) {}); ctx.Err() == nil {
				return err
			}
			return nil
		},
	})
	return record, cmp.Or(cluster.Close(), err)
}
