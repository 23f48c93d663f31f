package queueing

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/input/spec/spectest"
)

// readLogs reads a model whose traces are of a.csv, b.csv and so on. It returns the warnings too.
func readLogs(t *testing.T, more, keys string, logs ...string) ([]system.Source, string, error) {
	t.Helper()
	files, sources := spectest.Files{}, ""
	for i, log := range logs {
		name := fmt.Sprintf("%c.csv", 'a'+i)
		files[name], sources = log, sources+fmt.Sprintf("{to: s, trace: {file: %s, %s}},", name, keys)
	}
	n, err := spec.Parse("q.yaml", []byte("{"+more+"stations: {s: {service: 1}}, sources: ["+sources+"]}"), limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	scope := spec.NewScope(files, limit.Default())
	sys, err := read(n, scope)
	if err != nil {
		return nil, "", err
	}
	warnings := ""
	for _, note := range scope.Notes() {
		if note.Code == "reading" || note.Code == "skipped_rows" {
			warnings += note.Message + "\n"
		}
	}
	return sys.Sources, warnings, nil
}

const (
	jmeter = "timeStamp,elapsed,label,responseCode,success\n1700000000250,100,Home,200,true\n1700000000000,400,Log in,200,true\n1700000001000,50,Home,500,false\n"
	calls  = "line\tdate\tentry\tser_start\tser_exit\nA1\t990101\t23:58:00\t23:59:00\t0:01:30\nA2\t990104\t0:00:00\t0:00:10\t0:01:10\n"
	visits = "Birth Date,Arrival Date,Arrival Time,Departure Date,Departure Time\n1/2/1950,3/12/2024,11:30 PM,3/14/2024,12:30 AM\n5/6/1980,3/13/2024,1:00 AM,3/13/2024,1:45 AM\n"
	spans  = "start,end\n2024-03-04 10:00:00,2024-03-04 10:05:00\n2024-03-04 10:10:00,open\n2024-03-04 10:20:00.5,2024-03-04T11:22:00.5+01:00\n"
	days   = "date,time\n2024-03-01,17:00\n2024-03-04,09:00\n"
)

func TestLogs(t *testing.T) {
	type times = []float64
	for _, c := range []struct {
		log, keys          string
		arrivals, services times
		warning            string
	}{
		{jmeter, "arrival: timeStamp, service: elapsed, time_unit: ms", times{0, 250, 1000}, times{400, 100, 50}, "sorted"},
		{jmeter, "arrival: timeStamp, service: elapsed", times{0, 250, 1000}, times{400, 100, 50}, "Unix times in ms"},
		{jmeter, "arrival: timeStamp, service: elapsed / 1000, time_unit: Seconds", times{0, 0.25, 1}, times{0.4, 0.1, 0.05}, "sorted"},
		{jmeter, "arrival: timeStamp, service: elapsed, time_unit: s", times{0, 0.25, 1}, times{400, 100, 50}, "seems to be in ms"},
		{calls, "arrival: entry, service: ser_exit - ser_start", times{0, 172920}, times{150, 60}, "next day"},
		{visits, "arrival: arrival time, service: '`Departure Time` - `Arrival Time`', time_unit: min", times{0, 90}, times{1500, 45}, "take their dates"},
		{spans, "arrival: start, service: end - start", times{0, 1200.5}, times{300, 120}, `line 3: column 2 ("end") holds "open"`},
		{spans, "arrival: end, service: (end - start) / 2, time_unit: mins", times{0, 1020.5 / 60}, times{2.5, 1}, "line 3"},
		{days, "arrival: [time, date], time_unit: h", times{0, 64}, nil, ""},
		{days, "arrival: date, time_unit: d", times{0, 3}, nil, "no time of day"},
		{"day,time\nFri,17:00\nMon,18:00\n", "arrival: time", times{0, 3600}, nil, `("day") is not read`},
		{"at,talk,hold\n09:00:00,00:02:00,00:00:10\n", "arrival: at, service: talk - hold", times{0}, times{110}, ""},
		{"at,talk,hold\n09:00:00,5:30,1:00\n", "arrival: at, service: talk - hold, durations: 'm:ss', time_unit: min", times{0}, times{4.5}, ""},
		{"at,talk\n09:00:00,00:02:30\n09:01:00,25:00:00\n", "arrival: at, service: talk, time_unit: min", times{0, 1}, times{2.5, 1500}, ""},
		{"; Version: 2.2\n;\n 1  0 10 100\n 2 50 -1  -1\n 3 70  0 300\n", "arrival: 2, service: '`4`', missing: -1", times{0, 70}, times{100, 300}, "line 4"},
		{"date time wait took\n2024-03-01 08:00:00 5 60\n2024-03-04 08:00:00 7 30\n", "arrival: [date, time], service: wait, time_unit: d", times{0, 3}, times{5, 7}, ""},
		{"day,time\n1,17:00\n2,09:00\n", "arrival: [day, time]", times{0, 57600}, nil, ""},
		{"came,out\n22:00,23:00\n23:30,15:30\n00:30,00:45\n", "arrival: came, service: out - came, time_unit: h", times{0, 1.5, 2.5}, times{1, 16, 0.25}, "a.csv:3: the end"},
		{"a,b\n1700000000.1,1700000000.3\n1700000060.2,1700000061\n", "arrival: a, service: b - a, time_unit: ms", times{0, 60100}, times{200, 800}, "converted to ms"},
		{"t\n1700000000001000000\n1700000000003000000\n", "arrival: t, time_unit: ms", times{0, 2}, nil, ""},
		{"t_ns\n1700000000001\n1700000000003\n", "arrival: t_ns, time_unit: ns", times{1700000000001, 1700000000003}, nil, "plain numbers"},
		{"date,end\n45292.5,45292.75\n45293,45293.5\n", "arrival: date, service: end - date + 1", times{0, 43200}, times{21601, 43201}, ""},
		{"date,end\n45292.5,45292.75\n45293,45293.5\n", "arrival: date, service: (end - date) * 86400", times{0, 43200}, times{21600, 43200}, "counts in d"},
		{"at,n\n0,5\n20,2\n10,20\n", "arrival: at, service: n", times{0, 10, 20}, times{5, 20, 2}, "sorted"},
		{"at,n\n2024-01-02,1\n2024-01-01,2\n2024-01-01,3\n", "arrival: at, service: n", times{0, 0, 86400}, times{2, 3, 1}, "sorted"},
		{"0 7\n20 9\n", "arrival: 1, service: 2", times{0, 20}, times{2, 2}, "does not read column 2"},
		{"0 7\n20 9\n", "arrival: 1, service: 2.0", times{0, 20}, times{2, 2}, ""},
		{"0 7\n20 9\n", "arrival: 1, service: '`2`', time_unit: h", times{0, 20}, times{7, 9}, ""},
	} {
		sources, warnings, err := readLogs(t, "", c.keys, c.log)
		if err != nil {
			t.Errorf("%s: %v", c.keys, err)
			continue
		}
		s := sources[0]
		if !slices.Equal(s.Arrivals, c.arrivals) || !slices.EqualFunc(s.Services, c.services, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("%s gives %v and %v, want %v and %v", c.keys, s.Arrivals, s.Services, c.arrivals, c.services)
		}
		if !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s warns %q, want %q", c.keys, warnings, c.warning)
		}
	}
}

func TestLogsThatAreRefused(t *testing.T) {
	for _, c := range []struct{ log, keys, want string }{
		{"gap,n\n5,1\n1,1\n7,1\n2,1\n3,1\n", "arrival: gap, service: n", "not gaps"},
		{"at\n09:00\n17:00\n08:00\n16:00\n", "arrival: at", "arrival: [date, time]"},
		{"opened,closed,at\n2024-01-01,2024-01-02,09:00\n", "arrival: at", `arrival: ["opened", "at"]`},
		{"a,b\n03/04/2024 10:00,03/05/2024 10:00\n", "arrival: a, service: b - a", "dates: dmy"},
		{"a,b\n10:00:05,10:00:00\n", "arrival: a, service: b - a", "the service time is -5"},
		{"a,b\n10:00,2024-01-01 11:00\n", "arrival: a, service: b - a", "has none"},
		{"t\n1700000000\n0\n1700000009\n", "arrival: t", "missing: 0"},
		{spans, "arrival: start, service: end", "end - start"},
		{spans, "arrival: start, service: 2 * end - start", "end - start"},
		{"at,talk,hold\n09:00:00,5:30,1:00\n", "arrival: at, service: talk - hold", "durations: m:ss"},
		{spans, "arrival: [start, end]", "not a date and a time of day"},
		{days, "arrival: [date, time, time]", "3 columns"},
		{days, "arrival: time, time_unit: fortnight", "not a unit"},
	} {
		if _, _, err := readLogs(t, "", c.keys, c.log); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s gives %v, want %q", c.keys, err, c.want)
		}
	}
}

func TestUnixTimesShareAClock(t *testing.T) {
	const late, early = "t\n1700000030.5\n1700000040\n", "t\n1700000000\n1700000010\n"
	for more, want := range map[string][]float64{"": {30.5, 40, 0, 10}, "warmup: 1699999999, ": {1700000030.5, 1700000040, 1700000000, 1700000010}} {
		sources, _, err := readLogs(t, more, "arrival: t", late, early)
		if err != nil {
			t.Fatal(err)
		}
		if got := slices.Concat(sources[0].Arrivals, sources[1].Arrivals); !slices.Equal(got, want) {
			t.Errorf("%q gives %v, want %v", more, got, want)
		}
	}
}
