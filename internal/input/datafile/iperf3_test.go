package datafile

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
)

const (
	iperf3Run = `{"start":{},"intervals":[
{"streams":[{"bits_per_second":1}],"sum":{"bits_per_second":9e6,"omitted":true}},
{"streams":[{"bits_per_second":1}],"sum":{"bits_per_second":1234000,"omitted":false}}
],"end":{"sum":{"bits_per_second":5}}}
`
	iperf3Failure = `{"start":{"connected":[]},"intervals":[],"end":{},"error":"unable to connect"}` + "\n"
	iperf3Stream  = `{"event":"start","data":{"connected":[]}}
{"event":"interval","data":{"sum":{"bits_per_second":2e6,"omitted":false}}}
{"event":"error","data":"interrupt"}
{"event":"end","data":{"sum":{"bits_per_second":5}}}
`
)

// iperf3Of makes a run whose intervals have these lengths, a line each, at 1, 2, 3... Mbit/s.
func iperf3Of(seconds ...float64) string {
	var intervals []string
	for i, s := range seconds {
		intervals = append(intervals, fmt.Sprintf(`{"sum":{"seconds":%v,"bits_per_second":%de6}}`, s, i+1))
	}
	return `{"start":{},"intervals":[` + strings.Join(intervals, ",\n") + "]}\n"
}

var iperf3Cases = []formatCase{
	{name: "run", content: iperf3Run, values: []float64{1.234}, lines: []int{3}, skipped: []int{2}},
	{name: "appended", content: "warning: block size\n" + iperf3Failure + iperf3Run + iperf3Run, values: []float64{1.234, 1.234}, skipped: []int{1, 2, 4, 8}},
	{name: "stream", content: iperf3Stream, values: []float64{2}, skipped: []int{3}},
	{name: "slivers", content: iperf3Of(1, 1, 0.04) + iperf3Of(0.1, 0.1, 0), values: []float64{1, 2, 1, 2}, skipped: []int{3, 6}},
	{name: "shorter last interval", content: iperf3Of(3, 3, 1) + iperf3Of(0.1), values: []float64{1, 2, 3, 1}},
	{name: "sliver in a stream", content: `{"event":"interval","data":{"sum":{"seconds":1,"bits_per_second":2e6}}}
{"event":"interval","data":{"sum":{"seconds":0.001,"bits_per_second":0}}}`, values: []float64{2}, skipped: []int{2}},
	{name: "both ways", content: `{"intervals":[{"sum":{"bits_per_second":1e6},"sum_bidir_reverse":{}}]}`, values: []float64{1}, warning: "--bidir"},
	{name: "wrapped", content: `[{"at":1,"data":{"result":` + iperf3Of(1, 1) + `}},{"at":2}]`, values: []float64{1, 2}, skipped: []int{3}},
	{name: "a key of the wrapping", content: `[{"at":7,"run":` + iperf3Of(1, 1) + `},{"at":8}]`, column: "at", values: []float64{7, 8}},
	{name: "wrapped twice", content: `{"up":` + iperf3Of(1) + `,"down":` + iperf3Of(1) + `}`, values: []float64{1, 1}, warning: "2 iperf3 reports are combined"},
	{name: "wrapped as text", content: `{"stdout":` + strconv.Quote(iperf3Of(1, 1)) + `}`, values: []float64{1, 2}, lines: []int{1, 1}},
	{name: "failure", content: iperf3Failure, refusal: "unable to connect"},
	{name: "stream failure", content: `{"event":"error","data":"server is busy"}`, refusal: "server is busy"},
	{name: "no intervals", content: `{"start":{},"intervals":[],"end":{}}`, refusal: "no intervals"},
	{name: "all omitted", content: `{"intervals":[{"sum":{"bits_per_second":1,"omitted":true}}]}`, refusal: "--omit"},
	{name: "other intervals", content: `{"start":0,"intervals":[1,2]}`, values: []float64{1, 2}},
}

func TestIperf3(t *testing.T) {
	for _, c := range iperf3Cases {
		t.Run(c.name, c.run)
	}
	if table, err := Read("f", []byte(iperf3Run), Options{}); err != nil || table.Unit != "Mbps" {
		t.Errorf("got %v, %v; want a table in Mbps", table, err)
	}
}
