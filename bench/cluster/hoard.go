//go:build linux

package main

import (
	"bufio"
	"context"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"syscall"
	"time"

	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// The pattern has these many metrics, and replications of each point. With
	// 1,000 points it takes about 8 MB of a coordinator that keeps it in memory.
	patternMetrics, patternReplications = 10, 16
	// pointsInCommand keeps a checkpoint of the pattern's under a piece.
	pointsInCommand = 100
)

// A hoard is what a cluster is given to store.
type hoard struct {
	studies, points, files, fileMiB, limitMiB int
}

func (h *hoard) register(flags *flag.FlagSet) {
	flags.IntVar(&h.studies, "studies", 1000, "how many finished studies are stored")
	flags.IntVar(&h.points, "points", 1000, "how many points each has")
	flags.IntVar(&h.files, "files", 2, "how many more studies have a large file")
	flags.IntVar(&h.fileMiB, "file-mib", 250, "the size of each file")
	flags.IntVar(&h.limitMiB, "limit-mib", 512, "the memory that each coordinator must stay under")
}

// runAlone runs a study to its end, on a worker of its own.
func (c *cluster) runAlone(ctx context.Context, source *pb.Source, files map[string][]byte) (string, error) {
	worker, err := c.startWorker()
	if err != nil {
		return "", err
	}
	defer worker.end(syscall.SIGTERM)
	id, err := c.client.Submit(ctx, source, files, false)
	if err != nil {
		return "", err
	}
	return id, c.client.Watch(ctx, id, func(*pb.Status) {})
}

// pattern computes the study that the others are derived from.
func (h hoard) pattern(ctx context.Context, c *cluster) (*pb.Record, error) {
	var values, outputs []string
	for i := range h.points {
		values = append(values, fmt.Sprint(i+1))
	}
	for i := range patternMetrics {
		outputs = append(outputs, fmt.Sprintf("y%d: a*x + %d", i, i))
	}
	text := fmt.Sprintf("sweep: {a: [%s]}\nmodel: {kind: formula, inputs: {x: {dist: exponential, mean: 1}}, outputs: {%s}}\nreplications: %d",
		strings.Join(values, ", "), strings.Join(outputs, ", "), patternReplications)
	id, err := c.runAlone(ctx, &pb.Source{Text: text}, nil)
	if err != nil {
		return nil, err
	}
	record, err := c.client.Record(ctx, id)
	return record, errors.Join(err, c.client.Delete(ctx, id))
}

// derive returns the nth copy of a pattern. It shares no piece with another:
// its source, its plan and each of its points carry n.
func derive(pattern *pb.Record, n int) *pb.Record {
	r := proto.CloneOf(pattern)
	name := fmt.Sprintf("%012x", n)
	r.Study.Id, r.Study.Name, r.Source.FileName, r.Plan.Name = name, name, name, name
	for _, p := range r.GetPoints() {
		p.NextLook = uint64(n) + 1 // A point that has ended makes no use of it.
	}
	return r
}

// commands returns those that enter a finished study.
func commands(r *pb.Record) ([]*pb.Command, error) {
	var all []*pb.Command
	var hashes []string
	for _, message := range []proto.Message{r.GetSource(), r.GetPlan()} {
		data, err := proto.Marshal(message)
		if err != nil {
			return nil, err
		}
		hash := blob.Hash(data)
		hashes = append(hashes, hash)
		for offset, piece := range blob.Pieces(data) {
			put := &pb.PutBlob{Sha256: hash, Size: uint64(len(data)), Offset: uint64(offset), Data: piece}
			all = append(all, &pb.Command{Format: 1, Command: &pb.Command_PutBlob{PutBlob: put}})
		}
	}
	head := proto.CloneOf(r.GetStudy())
	head.State = pb.StudyState_STUDY_STATE_RUNNING
	all = append(all, &pb.Command{Format: 1, Command: &pb.Command_CreateStudy{CreateStudy: &pb.CreateStudy{Study: head, Source: hashes[0], Plan: hashes[1]}}})
	for points := range slices.Chunk(r.GetPoints(), pointsInCommand) {
		all = append(all, &pb.Command{Format: 1, Command: &pb.Command_Checkpoint{Checkpoint: &pb.Checkpoint{Id: head.GetId(), Points: points}}})
	}
	return all, nil
}

// writeBackup writes a backup that holds copies of a pattern.
func (h hoard) writeBackup(file *os.File, pattern *pb.Record) error {
	sum := sha256.New()
	w := bufio.NewWriterSize(io.MultiWriter(file, sum), blob.PieceSize)
	for n := range h.studies {
		study, err := commands(derive(pattern, n))
		// Names are all of one length, so each study has as many commands.
		if err == nil && n == 0 {
			_, err = protodelim.MarshalTo(w, &pb.SnapshotHeader{Format: 1, Commands: uint64(h.studies * len(study))})
		}
		for i := 0; err == nil && i < len(study); i++ {
			_, err = protodelim.MarshalTo(w, study[i])
		}
		if err != nil {
			return err
		}
	}
	if err := w.Flush(); err != nil {
		return err
	}
	_, err := file.Write(sum.Sum(nil))
	return err
}

// submitFiles runs studies that each bring a file of random bytes.
func (h hoard) submitFiles(ctx context.Context, c *cluster) error {
	data, random := make([]byte, h.fileMiB<<20), rand.NewChaCha8([32]byte{})
	for range h.files {
		if _, err := random.Read(data); err != nil {
			return err
		}
		source := sleepStudy(time.Millisecond, 2)
		source.Files = []*pb.FileRef{{Path: "large"}}
		if _, err := c.runAlone(ctx, source, map[string][]byte{"large": data}); err != nil {
			return err
		}
	}
	return nil
}
