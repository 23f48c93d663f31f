package samples

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/report"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// The columns that every file has.
const pointColumn, replicationColumn = "point", "replication"

// A header names the other columns. No two names in a file are the same.
type header struct {
	params, metrics []string
	// isText says of each parameter whether it is text at some point.
	isText []bool
}

// columns says where a plan's values go.
type columns struct {
	header
	// swept holds each parameter column's index among the plan's parameters.
	swept []int
	// places holds, for each layout, each metric's index among the metric columns.
	places [][]int
}

// columnsOf gives a column to each swept parameter, and to each metric of any
// layout, in order of first appearance.
func columnsOf(plan *pb.Plan) (c columns) {
	placeOf := map[string]int{}
	for _, layout := range plan.GetLayouts() {
		var places []int
		for _, metric := range layout.GetMetrics() {
			if _, seen := placeOf[metric.GetName()]; !seen {
				placeOf[metric.GetName()] = len(c.metrics)
				c.metrics = append(c.metrics, metric.GetName())
			}
			places = append(places, placeOf[metric.GetName()])
		}
		c.places = append(c.places, places)
	}
	for _, name := range plan.GetSwept() {
		c.params, c.swept = append(c.params, name), append(c.swept, slices.Index(plan.GetParams(), name))
	}
	for _, param := range c.swept {
		c.isText = append(c.isText, slices.ContainsFunc(plan.GetPoints(), func(p *pb.PlannedPoint) bool { return isText(p.GetParams()[param]) }))
	}
	taken := names{pointColumn: true, replicationColumn: true}
	taken.claimAll(c.metrics, "metric.")
	taken.claimAll(c.params, "param.")
	return c
}

func isText(v *pb.Value) bool {
	_, ok := v.GetValue().(*pb.Value_Text)
	return ok
}

func (c *columns) sweptAt(point *pb.PlannedPoint) []*pb.Value {
	values := make([]*pb.Value, len(c.swept))
	for i, param := range c.swept {
		values[i] = point.GetParams()[param]
	}
	return values
}

// names is a set of column names. It holds them defused, since that can make
// two names one.
type names map[string]bool

func (n names) claim(name string) bool {
	name = report.Defuse(name)
	free := !n[name]
	n[name] = true
	return free
}

// claimAll leaves each free name as it is, and prefixes the others until they are free.
func (n names) claimAll(wanted []string, prefix string) {
	var clashing []int
	for i, name := range wanted {
		if !n.claim(name) {
			clashing = append(clashing, i)
		}
	}
	for _, i := range clashing {
		for !n.claim(wanted[i]) {
			wanted[i] = prefix + wanted[i]
		}
	}
}
