package study

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// differences says how the study's model or random numbers differ from the record's.
func (c *continuation) differences() []string {
	var changes []string
	differ := func(what string, was, now any) {
		if was != now {
			changes = append(changes, fmt.Sprintf("%s was %v, and is now %v", what, was, now))
		}
	}
	streams := map[bool]string{false: "common", true: "independent"}
	differ("the seed", c.was.GetSeed(), c.now.GetSeed())
	differ("generator", cmp.Or(c.was.GetGenerator(), generators[0]), c.now.GetGenerator())
	differ(samplingKey, stats.SamplingName(c.was.GetSampling()), stats.SamplingName(c.now.GetSampling()))
	differ("streams", streams[c.was.GetIndependent()], streams[c.now.GetIndependent()])
	if c.wasRoot.Get("on_reject").Is("empirical") != (c.onReject == "empirical") {
		changes = append(changes, "only one of the two has on_reject: empirical")
	}
	if place := c.modelChange(c.kind.Cutoffs...); place != "" {
		changes = append(changes, place+" differs")
	}
	changes = slices.Concat(changes, c.paramChanges(), c.notationChanges(), c.fileChanges())
	const most = 8
	if len(changes) > most {
		changes = append(changes[:most], fmt.Sprintf("and %d more", len(changes)-most))
	}
	return changes
}

// modelChange returns the first place at which the models differ, outside the given keys, or "".
func (c *continuation) modelChange(except ...string) string {
	return c.root.Get("model").Without(except...).Difference(c.wasRoot.Get("model").Without(except...), "model")
}

// paramChanges names the parameters that only one study has, and those that have
// one value throughout each, but not the same.
func (c *continuation) paramChanges() (changes []string) {
	for i, name := range c.now.GetParams() {
		old := slices.Index(c.was.GetParams(), name)
		if old < 0 {
			changes = append(changes, fmt.Sprintf("the parameter %s is new", name))
			continue
		}
		if c.params.list[i].varies || c.params.list[i].swept || slices.Contains(c.was.GetSwept(), name) {
			continue
		}
		was, now := c.was.GetPoints()[0].GetParams()[old], c.now.GetPoints()[0].GetParams()[i]
		if values := valuesOf(c.was, old); len(values) == 1 && !values[valueKey(now)] {
			changes = append(changes, fmt.Sprintf("the parameter %s was %s, and is now %s", name, valueText(was), valueText(now)))
		}
	}
	for _, name := range c.was.GetParams() {
		if !c.params.has(name) {
			changes = append(changes, fmt.Sprintf("the parameter %s has gone", name))
		}
	}
	return changes
}

// valuesOf returns the keys of the values that a parameter takes.
func valuesOf(plan *pb.Plan, param int) map[string]bool {
	values := map[string]bool{}
	for _, p := range plan.GetPoints() {
		values[valueKey(p.GetParams()[param])] = true
	}
	return values
}

func valueText(v *pb.Value) string {
	if _, ok := v.GetValue().(*pb.Value_Text); ok {
		return valueKey(v)
	}
	return spec.FormatNumber(v.GetNumber())
}

// fileChanges names the files that have changed, and those that have entered or
// left a shipped folder. Any other file that only one study has belongs to points
// that only it has.
func (c *continuation) fileChanges() (changes []string) {
	was := map[string]string{}
	for _, f := range c.record.GetSource().GetFiles() {
		was[path.Clean(f.GetPath())] = f.GetSha256()
	}
	var trees, sharedTrees []string
	for name := range c.files.trees.Range {
		trees = append(trees, fmt.Sprint(name))
	}
	for name := range was {
		for _, tree := range trees {
			if inTree(name, tree) && !slices.Contains(sharedTrees, tree) {
				sharedTrees = append(sharedTrees, tree)
			}
		}
	}
	shipped := func(name string) bool {
		return slices.ContainsFunc(sharedTrees, func(tree string) bool { return inTree(name, tree) })
	}
	files, _ := c.files.list()
	for _, f := range files {
		name := f.GetPath()
		switch hash, had := was[name]; {
		case !had && shipped(name):
			changes = append(changes, "the file "+name+" is new")
		case had && hash != f.GetSha256() && (shipped(name) || !c.onlyListsPoints(name)):
			changes = append(changes, "the content of "+name+" differs")
		}
		delete(was, name)
	}
	for _, name := range slices.Sorted(maps.Keys(was)) {
		if shipped(name) {
			changes = append(changes, "the file "+name+" has gone")
		}
	}
	return changes
}

// onlyListsPoints reports whether a file is the study's table of points, and the
// model cannot be reading it too.
func (c *continuation) onlyListsPoints(name string) bool {
	if path.Clean(c.root.Get("points").Get("file").Raw()) != name {
		return false
	}
	return !c.root.Get("model").Mentions(func(text string) bool {
		if !strings.Contains(text, "${") {
			return path.Clean(text) == name
		}
		for _, p := range c.now.GetPoints() {
			filled := text
			for i, v := range p.GetParams() {
				filled = strings.ReplaceAll(filled, "${"+c.now.GetParams()[i]+"}", cmp.Or(v.GetText(), spec.FormatNumber(v.GetNumber())))
			}
			if path.Clean(filled) == name || strings.Contains(filled, "${") {
				return true
			}
		}
		return false
	})
}

// otherStreams says why equal parameters need not have had equal random numbers.
// Independent streams are named by the swept parameters and their values.
func (c *continuation) otherStreams() string {
	if !c.independent {
		return ""
	}
	if !slices.Equal(slices.Sorted(slices.Values(c.now.GetSwept())), slices.Sorted(slices.Values(c.was.GetSwept()))) {
		return "independent streams follow from the swept parameters, and those have changed"
	}
	for _, a := range c.grid.axes {
		var values []spec.Value
		old := slices.Index(c.was.GetParams(), a.name)
		for _, p := range c.was.GetPoints() {
			text := p.GetParams()[old].GetText()
			if x, ok := spec.ParseNumber(text); ok {
				values = append(values, spec.Written(x, text))
			}
		}
		if roundAlike(values) != a.byDigits {
			return "independent streams follow from all the digits of " + a.name + " in only one of the studies"
		}
	}
	return ""
}

// sameDerive reports whether every derived metric is defined as it was.
func (c *continuation) sameDerive() bool {
	now, _ := c.root.Get("derive").Entries()
	was, _ := c.wasRoot.Get("derive").Entries()
	// A definition that has gone could leave its name to a parameter.
	hides := func(e spec.Entry) bool { return c.params.has(e.Name) }
	if len(now) != len(was) && slices.ContainsFunc(was, hides) {
		return false
	}
	return !slices.ContainsFunc(now, func(e spec.Entry) bool {
		i := slices.IndexFunc(was, func(old spec.Entry) bool { return old.Name == e.Name })
		return i < 0 || e.Value.Difference(was[i].Value, e.Name) != ""
	})
}

// sameBaselines reports whether points with equal parameters have equal baselines.
// A baseline follows from the definitions of parameters, and not only their values.
func (c *continuation) sameBaselines() bool {
	now, was := c.root.Get("compare"), c.wasRoot.Get("compare")
	if now == nil || was == nil {
		return now == was
	}
	if now.Difference(was, "compare") != "" {
		return false
	}
	replacements, _ := now.Get("baseline").Entries()
	old := definitions(was.Get("baseline"), nil)
	for _, e := range replacements {
		if c.formula(e.Value) != c.formula(old[e.Name]) {
			return false
		}
	}
	old = definitions(c.wasRoot.Get("params"), c.record.GetSource().GetOverrides().GetSet())
	for i, name := range c.params.names {
		formula := c.formula(c.params.list[i].Node)
		if formula != c.formula(old[name]) {
			return false
		}
		// Whether such a parameter follows the baseline depends on which points give it.
		if formula != "" && (c.params.isSwept(name) || slices.Contains(c.was.GetSwept(), name)) && !c.sweptAlike(name) {
			return false
		}
	}
	return true
}

// sweptAlike reports whether both studies give a parameter at the same points.
func (c *continuation) sweptAlike(name string) bool {
	if c.params.isSwept(name) != slices.Contains(c.was.GetSwept(), name) {
		return false
	}
	if c.root.Get("sweep").Get(name) != nil && c.wasRoot.Get("sweep").Get(name) != nil {
		return true
	}
	points := c.root.Get("points")
	return points.IsList() && points.Difference(c.wasRoot.Get("points"), "points") == ""
}

// formula returns the text of a definition and the parameters that it uses, or ""
// if it uses none.
func (c *continuation) formula(definition *spec.Node) string {
	p, err := definition.Param(c.params.has)
	if err != nil || len(p.Uses) == 0 {
		return ""
	}
	return fmt.Sprint(definition.Raw(), p.Uses)
}

// definitions returns a map's values by key, after each name=value in set.
func definitions(n *spec.Node, set []string) map[string]*spec.Node {
	byName := map[string]*spec.Node{}
	entries, _ := n.Entries()
	for _, e := range entries {
		byName[e.Name] = e.Value
	}
	for _, assignment := range set {
		name, text, _ := strings.Cut(assignment, "=")
		name = strings.TrimSpace(name)
		byName[name] = spec.Argument("--set", name, strings.TrimSpace(text))
	}
	return byName
}
