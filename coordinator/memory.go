package coordinator

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/memory"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// containerShare of a container's memory is Go's. The rest is for the
	// program's code, and the log's mapped file.
	containerShare = 0.9
	// idleBytes is for the log, connections and buffers.
	idleBytes = 64 << 20
	// A running study takes about these many bytes for each point, and for each
	// of a point's parameters and metrics.
	pointBytes, paramBytes, metricBytes = 512, 128, 640
	// A sketch takes sketchBytes for each replication, and soon stops growing.
	sketchBytes, sketchFull = 16, 256
	// A summary's tails take bucketBytes for each value up to their limit, and rowsBytes for the sections.
	bucketBytes, rowsBytes = 3, 8 << 10
	// largeFiles are handed back to the system as soon as they are planned, so
	// that the next study's do not come on top of them.
	largeFiles = 32 << 20
)

// budget is the process's, as its memory is.
var budget struct {
	sync.Mutex
	// limit is 0 when there is none.
	limit uint64
	// claimed is for the submissions that are under way.
	claimed uint64
}

// LimitMemory gives Go the container's memory limit, unless GOMEMLIMIT is set.
// From then on the process's coordinators refuse studies that would not fit. It
// returns the limit, or 0 if there is none.
func LimitMemory() uint64 {
	if os.Getenv("GOMEMLIMIT") == "" {
		if bytes := memory.Container(); bytes > 0 {
			debug.SetMemoryLimit(int64(containerShare * float64(bytes)))
		}
	}
	budget.Lock()
	defer budget.Unlock()
	if limit := debug.SetMemoryLimit(-1); limit < math.MaxInt64 {
		budget.limit = uint64(limit)
	}
	return budget.limit
}

// Room returns what a memory limit leaves for studies.
func Room(limit uint64) uint64 { return limit - min(limit, idleBytes) }

// A claim is the memory that one submission needs, until its study is committed.
type claim struct {
	*Coordinator
	// name is the study file's.
	name  string
	bytes uint64
}

// forFiles claims room to plan a study, which reads all its files.
func (c *claim) forFiles(bytes uint64) error {
	return c.resize(bytes, "planning it, which reads its files,", "send less data")
}

// forPlan claims room to run a study, in place of the room to plan it.
func (c *claim) forPlan(plan *pb.Plan) error {
	if c.bytes >= largeFiles {
		debug.FreeOSMemory()
	}
	return c.resize(weigh(plan), "keeping the results of its "+words.Count(len(plan.GetPoints()), "point"), "split the sweep into smaller studies")
}

func (c *claim) resize(bytes uint64, what, remedy string) error {
	budget.Lock()
	defer budget.Unlock()
	if budget.limit == 0 {
		return nil
	}
	others := budget.claimed - c.bytes
	if bytes == 0 || idleBytes+c.inUse()+others+bytes <= budget.limit {
		c.bytes, budget.claimed = bytes, others+bytes
		return nil
	}
	room := Room(budget.limit)
	reason := fmt.Sprintf("%s: %s needs about %d MiB, and the coordinator's memory limit of %d MiB leaves %d MiB for studies",
		c.name, what, mebibytes(bytes), budget.limit>>20, room>>20)
	if bytes <= room {
		reason += fmt.Sprintf(", of which others take %d MiB", mebibytes(c.inUse()+others))
		remedy = "submit it when running studies have ended"
		if c.config.DataDir == "" {
			remedy = "delete studies, or give the coordinator --data to keep them on disk"
		}
	}
	return status.Errorf(codes.InvalidArgument, "%s; %s, or give the coordinators more memory (the container's limit, or GOMEMLIMIT)", reason, remedy)
}

func (c *claim) release() {
	budget.Lock()
	defer budget.Unlock()
	budget.claimed -= c.bytes
	c.bytes = 0
}

// inUse estimates what the committed studies take.
func (c *Coordinator) inUse() (bytes uint64) {
	c.store.View(func(l *ledger.Ledger) {
		for _, study := range l.Studies() {
			bytes += weigh(study.Plan)
		}
		if c.config.DataDir == "" {
			bytes += l.Bulk()
		}
	})
	return bytes
}

// weigh estimates what a running study takes once all its points have progress.
func weigh(plan *pb.Plan) (bytes uint64) {
	layouts := make([]uint64, len(plan.GetLayouts()))
	for i, layout := range plan.GetLayouts() {
		for _, metric := range layout.GetMetrics() {
			most := cmp.Or(layout.GetGoal().GetReplications(), layout.GetGoal().GetMax())
			layouts[i] += metricBytes + weighCarry(metric.GetCarry(), most)
			if metric.GetSketched() {
				layouts[i] += sketchBytes * min(most, sketchFull)
			}
		}
	}
	for _, point := range plan.GetPoints() {
		bytes += pointBytes + paramBytes*uint64(len(point.GetParams())) + layouts[point.GetLayout()]
	}
	return bytes
}

// weighCarry estimates what a summary of at most so many values carries.
func weighCarry(carry *pb.Carry, values uint64) (bytes uint64) {
	if carry == nil {
		return 0
	}
	if carry.GetSections() {
		bytes += stats.Sections * metricBytes
	}
	for _, cross := range carry.GetCrosses() {
		// A metric has two sums, and a cross of k columns has k(k+3)/2.
		k := uint64(len(cross.GetColumns()))
		bytes += stats.Sections * metricBytes * k * (k + 3) / 4
	}
	if limit := uint64(carry.GetTails()); limit > 0 {
		bytes += rowsBytes + bucketBytes*min(values, limit)
	}
	// A resampled companion comes with the original, in the same sections.
	return bytes + weighCarry(carry.GetEach(), math.MaxUint64) + weighCarry(carry.GetBaseline(), values) + 2*weighCarry(carry.GetResampled(), values)
}

func mebibytes(bytes uint64) uint64 { return (bytes + 1<<20 - 1) >> 20 }
