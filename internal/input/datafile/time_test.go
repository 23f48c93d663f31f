package datafile

import (
	"slices"
	"strings"
	"testing"
)

var timeColumns = map[string][]float64{
	"at\n3\n3\n4.5\n": {3, 3, 4.5},
	"at,n\n2023-12-31 23:59:59.999999999,1\n2024-01-01 00:00:00.000000001,1\n":                        {0, 1 - 0.999999998},
	"2024-01-01T12:00:00Z\n2024-01-01T13:00:01+01:00\n2024-01-01T07:00:02.5-0500\n2024-01-01T12:01\n": {0, 1, 2.5, 60},
	"2023-11-16 18:17:03.2500000 7\n2023-11-16 18:17:04.5000000 8\n":                                  {0, 1.25},
	"Dec 31 23:59:59,1\nJan  1 00:00:01,1\n":                                                          {0, 2},
	"Feb 28 00:00:00 2010\nFeb 29 00:00:00 2011\nMar 1 00:00:00 2012\n":                               {0, 86400, 172800},
	"23:59:58\n23:59:59\n00:00:01\n":                                                                  {0, 1, 3},
	"1/2/2024 11:59 PM\n1/13/2024 12:00 AM\n":                                                         {0, 864060},
	"01.02.2024 10:00;1\n02.02.2024 10:00;1\n":                                                        {0, 86400},
	"[10/Oct/2000:13:55:36 -0700] 5\n[10/Oct/2000:13:56:37 -0700] 6\n":                                {0, 61},
	"Mon Jan  2 15:04:05 UTC 2006\nMon Jan  2 15:04:09 UTC 2006\n":                                    {0, 4},
	"20240101T120000Z\n20240101T120010Z\n":                                                            {0, 10},
	"Time\n45292.5\n45292.5000115741\n45292.5006944444\n":                                             {0, 1, 60},
	"Date\n45292\n45293\n":                                                                            {0, 86400},
	"time (s)\n45292.123456\n45293.5\n":                                                               {45292.123456, 45293.5},
}

func TestTimes(t *testing.T) {
	for text, want := range timeColumns {
		s, err := selectText(text, "1", Time, Options{})
		if err != nil || !slices.EqualFunc(s.Numbers[0], want, func(a, b float64) bool { return max(a-b, b-a) < 1e-15 }) {
			t.Errorf("%q gives %v, %v", text, s, err)
		}
	}
}

func TestAmbiguousTimesNeedTheOption(t *testing.T) {
	for text, want := range map[string]float64{"03/04/2024\n03/05/2024\n": 86400, "t\n45292.00001\n45293.00001\n": 86400} {
		if s, err := selectText(text, "1", Time, Options{}); err == nil || !strings.Contains(err.Error(), "dates: dmy") {
			t.Errorf("%q gives %v, %v", text, s, err)
		}
		if s, err := selectText(text, "1", Time, Options{Dates: "mdy"}); err != nil || s.Numbers[0][1] != want {
			t.Errorf("%q with the option gives %v, %v", text, s, err)
		}
	}
}

// FuzzStamp checks the fast paths against the general one.
func FuzzStamp(f *testing.F) {
	for _, cell := range []string{"2024-01-01T12:00:00.1234567+01:00", "Jun 30 14:37:36", "1/2/24 1:02 PM", "10/Oct/2000:13:55:36 -0700", "23:59:60,5", "2024-02-30"} {
		f.Add(cell, strings.Replace(cell, ":3", ":4", 1))
	}
	f.Fuzz(func(t *testing.T, first, second string) {
		var r stampReader
		for _, cell := range []string{first, second} {
			got, ok := r.read(cell)
			if want, wanted := readStamp(cell); ok != wanted || ok && got != want {
				t.Errorf("%q gives %v, %v; want %v, %v", cell, got, ok, want, wanted)
			}
		}
	})
}
