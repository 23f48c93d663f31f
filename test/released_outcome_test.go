//go:build unix && released

package test

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const exitRefused = 2

// An outcome is what a command must keep from one release to the next.
type outcome struct {
	code   int
	digest string
	fields fields
}

// printedDigest finds a result's digest, in JSON or at the foot of a table.
var printedDigest = regexp.MustCompile(`digest"?:? *"?(sha256:[0-9a-f]+)`)

func outcomeOf(t *testing.T, code int, output string) outcome {
	t.Helper()
	o := outcome{code: code, digest: strings.Join(groups(printedDigest, output), " ")}
	if strings.HasPrefix(strings.TrimSpace(output), "{") {
		o.fields = fieldsOf(t, output)
	}
	return o
}

// changes describes how an outcome differs from the released one, by the words of corrected.txt.
func changes(released, ours outcome) map[string]string {
	if ours.code == exitRefused {
		return map[string]string{"refused": fmt.Sprintf("the release exits %d", released.code)}
	}
	found := map[string]string{}
	if ours.code != released.code {
		found["exit"] = fmt.Sprintf("%d, was %d", ours.code, released.code)
	}
	if ours.digest != released.digest {
		found["digest"] = fmt.Sprintf("%q, was %q", ours.digest, released.digest)
	}
	if lost := lostFields(released.fields, ours.fields); len(lost) > 0 {
		found["fields"] = "lost " + strings.Join(lost, ", ")
	}
	return found
}

// A field is a path in a JSON document, such as .points[].state, and a type found there.
type field struct{ path, kind string }

// present is the kind that every path has, even if its value is null.
const present = "any"

type fields map[field]bool

func fieldsOf(t *testing.T, text string) fields {
	t.Helper()
	var document any
	must(t, json.Unmarshal([]byte(text), &document))
	found := fields{}
	found.add("", document)
	return found
}

func (f fields) add(path string, value any) {
	f[field{path, present}] = true
	switch value := value.(type) {
	case map[string]any:
		f[field{path, "object"}] = true
		for key, member := range value {
			f.add(path+"."+key, member)
		}
	case []any:
		f[field{path, "array"}] = true
		for _, element := range value {
			f.add(path+"[]", element)
		}
	case nil:
	default:
		f[field{path, fmt.Sprintf("%T", value)}] = true
	}
}

// lostFields lists the released paths that vanished or changed type. A list of warnings may become empty.
func lostFields(released, ours fields) []string {
	lost := map[string]bool{}
	for f := range released {
		list, _, inWarning := strings.Cut(f.path, ".warnings[]")
		emptied := inWarning && !ours[field{list + ".warnings[]", present}]
		if !ours[f] && !emptied {
			lost[f.path] = true
		}
	}
	return slices.Sorted(maps.Keys(lost))
}

func TestReleasedOutcomeShowsEachChange(t *testing.T) {
	t.Parallel()
	const released = `{"digest": "sha256:aa", "points": [{"n": 1, "exact": null, "warnings": [{"code": "x"}]}]}`
	for _, c := range []struct {
		code           int
		old, new, want string
	}{
		{0, "", "", ""},
		{0, `"n": 1`, `"n": 2, "added": true`, ""},
		{0, `null`, `0.5`, ""},
		{0, `{"code": "x"}`, ``, ""},
		{1, "", "", "exit"},
		{exitRefused, released, "", "refused"},
		{0, "sha256:aa", "sha256:ab", "digest"},
		{0, `"n": 1`, `"n": "1"`, "fields"},
		{0, `"n": 1`, `"n": null`, "fields"},
		{0, `"exact": null, `, ``, "fields"},
		{0, `"code"`, `"name"`, "fields"},
		{0, `, "warnings": [{"code": "x"}]`, ``, "fields"},
		{1, released, "", "digest exit fields"},
	} {
		ours := strings.Replace(released, c.old, c.new, 1)
		if got := sortedKeys(changes(outcomeOf(t, 0, released), outcomeOf(t, c.code, ours))); got != c.want {
			t.Errorf("exit %d with %s changes %q, want %q", c.code, ours, got, c.want)
		}
	}
}

func sortedKeys(m map[string]string) string {
	return strings.Join(slices.Sorted(maps.Keys(m)), " ")
}
