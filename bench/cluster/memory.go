//go:build linux

package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"syscall"
	"time"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const listTime, restartTime = time.Second, 10 * time.Second

// A keeper takes a cluster that stores much through what an operator does to it.
type keeper struct {
	*cluster
	hoard
	pattern *pb.Record
	// backup is first the derived studies, and then the cluster's own backup, whose hash is saved.
	backup *os.File
	saved  []byte
}

// memory fails if a coordinator ever passes the limit, or a step takes too long.
func memory(ctx context.Context, size hoard) (err error) {
	if size.studies < 1 || size.points < 1 {
		return errors.New("-studies and -points must be at least 1")
	}
	k := &keeper{hoard: size}
	if k.backup, err = os.CreateTemp("", "croupier-backup"); err != nil {
		return err
	}
	defer func() { _ = k.backup.Close() }()
	if err := os.Remove(k.backup.Name()); err != nil {
		return err
	}
	// A coordinator in a container of that size would give Go nine tenths of it.
	k.cluster, err = startCluster(ctx, fmt.Sprintf("GOMEMLIMIT=%dMiB", size.limitMiB*9/10))
	defer func() { k.stop() }()
	if err != nil {
		return err
	}
	fmt.Printf("%d studies of %d points, and %d files of %d MiB\n%-28s %8s   %s\n",
		k.studies, k.points, k.files, k.fileMiB, "", "seconds", "each coordinator's peak MiB since it started")
	var missed []string
	for _, step := range []struct {
		name string
		do   func(context.Context) error
		most time.Duration
	}{
		{"derive the studies", k.derive, 0},
		{"restore them", k.restore, 0},
		{"submit the files", func(ctx context.Context) error { return k.submitFiles(ctx, k.cluster) }, 0},
		{"list", k.list, listTime},
		{"kill all, and restart", k.restart, restartTime},
		{"catch up a wiped member", k.catchUp, 0},
		{"back up", k.save, 0},
		{"start an empty cluster", k.replace, 0},
		{"restore the backup", k.restore, 0},
		{"read it all back", k.compare, 0},
	} {
		start := time.Now()
		if err := step.do(ctx); err != nil {
			return fmt.Errorf("%s: %w", step.name, err)
		}
		took := time.Since(start)
		peaks, err := k.peaks()
		if err != nil {
			return fmt.Errorf("%s: %w", step.name, err)
		}
		fmt.Printf("%-28s %8.2f   %4d\n", step.name, took.Seconds(), peaks)
		if slices.Max(peaks) >= k.limitMiB || step.most > 0 && took >= step.most {
			missed = append(missed, step.name)
		}
	}
	if len(missed) > 0 {
		return fmt.Errorf("too large or too slow: %s", strings.Join(missed, "; "))
	}
	return nil
}

// peaks returns the most MiB that each member has had resident, by the kernel's count.
func (c *cluster) peaks() (peaks []int, err error) {
	for _, member := range c.members {
		text, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", member.Process.Pid))
		if err != nil {
			return nil, err
		}
		_, line, _ := strings.Cut(string(text), "VmHWM:")
		var kibibytes int
		if _, err := fmt.Sscan(line, &kibibytes); err != nil {
			return nil, fmt.Errorf("a coordinator has died: %w", err)
		}
		peaks = append(peaks, kibibytes>>10)
	}
	return peaks, nil
}

func (k *keeper) derive(ctx context.Context) (err error) {
	if k.pattern, err = k.hoard.pattern(ctx, k.cluster); err != nil {
		return err
	}
	return k.writeBackup(k.backup, k.pattern)
}

func (k *keeper) restore(ctx context.Context) error {
	if _, err := k.backup.Seek(0, io.SeekStart); err != nil {
		return err
	}
	if _, err := k.client.RestoreFrom(ctx, k.backup); err != nil {
		return err
	}
	return k.settle(ctx)
}

// settle waits until every member is ready, and has as long a log as the others.
func (c *cluster) settle(ctx context.Context) error {
	return until(ctx, func() bool {
		view, err := c.client.Cluster(ctx)
		members := view.GetMembers()
		return err == nil && len(members) == len(c.members) && !slices.ContainsFunc(c.members, (*process).unready) &&
			!slices.ContainsFunc(members, func(m *pb.Member) bool { return m.GetLastIndex() != members[0].GetLastIndex() })
	})
}

func (p *process) unready() bool {
	response, err := (&http.Client{Timeout: 10 * time.Second}).Get("http://" + p.http + "/readyz")
	return err != nil || response.Body.Close() != nil || response.StatusCode != http.StatusOK
}

func (k *keeper) list(ctx context.Context) error {
	statuses, err := k.client.List(ctx)
	done := slices.DeleteFunc(statuses, func(s *pb.Status) bool { return s.GetStudy().GetState() != pb.StudyState_STUDY_STATE_DONE })
	if want := k.studies + k.files; err == nil && len(done) != want {
		return fmt.Errorf("%d studies are done, want %d", len(done), want)
	}
	return err
}

func (k *keeper) restart(ctx context.Context) error {
	for _, member := range k.members {
		member.end(syscall.SIGKILL)
	}
	for i := range k.members {
		if err := k.startMember(i); err != nil {
			return err
		}
	}
	if err := k.settle(ctx); err != nil {
		return err
	}
	return k.list(ctx)
}

func (k *keeper) catchUp(ctx context.Context) error {
	leader, err := k.leader()
	if err != nil {
		return err
	}
	i := (slices.Index(k.members, leader) + 1) % len(k.members)
	k.members[i].end(syscall.SIGKILL)
	if err := os.RemoveAll(k.members[i].data); err != nil {
		return err
	}
	if err := k.startMember(i); err != nil {
		return err
	}
	return k.settle(ctx)
}

func (k *keeper) save(ctx context.Context) error {
	if err := k.backup.Truncate(0); err != nil {
		return err
	}
	sum := sha256.New()
	_, err := k.client.BackupTo(ctx, io.MultiWriter(io.NewOffsetWriter(k.backup, 0), sum))
	k.saved = sum.Sum(nil)
	return err
}

func (k *keeper) replace(ctx context.Context) (err error) {
	k.stop()
	if err := k.client.Close(); err != nil {
		return err
	}
	k.cluster, err = startCluster(ctx, k.env...)
	return err
}

// compare checks one study against what it was made from, and all against the backup.
func (k *keeper) compare(ctx context.Context) error {
	want := derive(k.pattern, k.studies-1)
	got, err := k.client.Record(ctx, want.GetStudy().GetId())
	if err != nil {
		return err
	}
	sum := sha256.New()
	size, err := k.client.BackupTo(ctx, sum)
	if err != nil {
		return err
	}
	if !proto.Equal(got, want) || !slices.Equal(sum.Sum(nil), k.saved) {
		return errors.New("the new cluster holds something else")
	}
	fmt.Printf("(the backup has %d MiB)\n", size>>20)
	return k.list(ctx)
}
