package datafile

import "testing"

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

var iperf3Cases = []formatCase{
	{name: "run", content: iperf3Run, values: []float64{1.234}, lines: []int{3}, skipped: []int{2}},
	{name: "appended", content: "warning: block size\n" + iperf3Failure + iperf3Run + iperf3Run, values: []float64{1.234, 1.234}, skipped: []int{1, 2, 4, 8}},
	{name: "stream", content: iperf3Stream, values: []float64{2}, skipped: []int{3}},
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
