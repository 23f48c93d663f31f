package datafile

import (
	"slices"
	"strings"
	"testing"
)

func timesOf(t *testing.T, text string) ([]float64, []int, error) {
	t.Helper()
	table, err := Read("t.csv", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return table.Times("1")
}

func TestTimesKeepTheirDigits(t *testing.T) {
	for text, want := range map[string][]float64{
		"at\n3\n3\n4.5\n": {3, 3, 4.5},
		"at,n\n2023-12-31 23:59:59.999999999,1\n2024-01-01 00:00:00.000000001,1\n2024-03-01 00:00:00.1,1\n": {0, 2e-9, 5184000.100000001},
		"2024-01-01T12:00:00Z\n2024-01-01T13:00:01+01:00\n2024-01-01T07:00:02.5-0500\n2024-01-01T12:01\n":   {0, 1, 2.5, 60},
	} {
		if got, _, err := timesOf(t, text); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	if _, lines, _ := timesOf(t, "at\n# a note\n1\n\n2\n"); !slices.Equal(lines, []int{3, 5}) {
		t.Errorf("the lines are %v", lines)
	}
}

func TestBadTimesNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"at\n2\n# a note\n1\n": `t.csv:4: column 1 ("at") is out of order`,
		"at\n-1\n":             "negative",
		"at,n\n1,1\n,1\n":      `t.csv:3: column 1 ("at") has no finite value`,
		"at\n":                 "only a header",
		"at\n2024-01-02T00:00\n2024-01-01T00:00\n": "out of order",
		"at\n2024-01-02T00:00\n5\n":                "not a time",
		"at\n2024-02-30T00:00\n":                   "not a time",
	} {
		if _, _, err := timesOf(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
