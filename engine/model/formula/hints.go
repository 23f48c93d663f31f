package formula

import (
	"cmp"
	"slices"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// checkStrayKeys explains a key of steps that stands beside it, and the reverse.
func checkStrayKeys(model *spec.Node) error {
	for _, key := range []string{"count", "stop", "variables", "draw", "set", "observe"} {
		if model.Get(key) != nil {
			return spec.Fields{Node: model}.Key(key).Errorf("in a formula, %q goes inside steps", key).
				Hint("write steps: {count: 100, variables: {x: 0}, %s}", stepsExample(key))
		}
	}
	if err := cmp.Or(checkSize(model.Get("inputs")), checkSize(model.Get("steps").Get("draw"))); err != nil {
		return err
	}
	if steps := model.Get("steps"); steps != nil {
		return checkStepsShape(steps)
	}
	return nil
}

// checkSize explains NumPy's way of asking for many draws. In R, the size of a binomial is one of its parameters.
func checkSize(draws *spec.Node) error {
	entries, _ := draws.Entries() // A fault in them is reported when they are read.
	for _, e := range entries {
		if family := e.Value.Get("dist"); e.Value.Get("size") != nil && !family.Is("binomial") && !family.Is("negative_binomial") {
			return spec.Fields{Node: e.Value}.Key("size").Errorf(`a distribution gives one number, and has no "size"`).
				Hint("draw many with steps, as in steps: {count: 252, variables: {x: 0}, %s}", stepsExample("draw"))
		}
	}
	return nil
}

func stepsExample(key string) string {
	switch key {
	case "draw":
		return "draw: {z: {dist: normal, mean: 0, sd: 1}}, set: {x: x + z}"
	case "stop":
		return "set: {x: x + 1}, stop: x > 9"
	case "observe":
		return "set: {x: x + 1}, observe: [10, 20]"
	}
	return "set: {x: x + 1}"
}

func checkStepsShape(steps *spec.Node) error {
	if !steps.IsMap() {
		return steps.Errorf(`"steps" must be a map, with the number of steps under "count"`).
			Hint("write steps: {count: 100, variables: {x: 0}, %s}", stepsExample("draw"))
	}
	for _, stray := range [][2]string{
		{"inputs", `move it beside steps, or name it "draw" to draw anew at each step`},
		{"outputs", "move it beside steps; outputs see the variables' last values"},
	} {
		if steps.Get(stray[0]) != nil {
			return spec.Fields{Node: steps}.Key(stray[0]).Errorf("%q does not go inside steps", stray[0]).Hint("%s", stray[1])
		}
	}
	return nil
}

// checkGuesses explains a distribution where an expression belongs, and a set of what is no variable.
func (m *stepped) checkGuesses(f spec.Fields) error {
	set, err := f.Get("set").Entries()
	if err != nil {
		return err
	}
	for _, e := range append(slices.Clip(m.variables), spec.Entry{Name: "count", Value: m.count}) {
		if e.Value.IsMap() && e.Value.Get("dist") != nil {
			return e.Value.Errorf("%q must be an expression, not a distribution", e.Name).Hint("name the distribution under inputs, and use that name here")
		}
	}
	for _, e := range slices.Concat(m.stepLets, set) {
		if e.Value.IsMap() && e.Value.Get("dist") != nil {
			return e.Value.Errorf("%q must be an expression, not a distribution", e.Name).Hint("name the distribution under draw, and use that name here")
		}
	}
	draws, _ := f.Get("draw").Entries() // A fault in them is reported when they are read.
	others := slices.Concat(m.scope.Names(), entryNames(slices.Concat(m.formula.inputs, m.formula.lets, draws, m.stepLets)))
	variables := entryNames(m.variables)
	for _, e := range set {
		if len(variables) == 0 || slices.Contains(others, e.Name) && !slices.Contains(variables, e.Name) {
			return e.Key.Errorf("%q is not a variable, so it cannot be set", e.Name).
				Hint("list what changes under variables, each with a name of its own and its first value")
		}
	}
	return nil
}

// checkStepsIsClear refuses an output whose steps could be the study's own value or the number taken.
func (m *stepped) checkStepsIsClear() error {
	if m.stop == nil || slices.Contains(entryNames(m.variables), "steps") {
		return nil
	}
	for _, output := range m.formula.outputs {
		if slices.Contains(output.Value.Names(), "steps") {
			return output.Value.Errorf(`"steps" could mean the study's own value, or the number of steps taken before the stop`).
				Hint("rename the parameter, input or let")
		}
	}
	return nil
}

// remediesBefore explains the names that lets, first values and the count cannot use.
func (m *stepped) remediesBefore(f spec.Fields) map[string]string {
	const order = "the order is inputs, let, steps, outputs: "
	draws, _ := f.Get("draw").Entries() // A fault in them is reported when they are read.
	remedies := map[string]string{
		"step":  order + "step has a value only within a step, as in the let inside steps",
		"steps": order + "only outputs see the number of steps taken",
	}
	for _, e := range slices.Concat(draws, m.stepLets) {
		remedies[e.Name] = order + "it has a value only within a step, as in the let inside steps"
	}
	for _, e := range m.variables {
		remedies[e.Name] = order + "use a variable within a step, or in an output"
	}
	return remedies
}

// remediesWithin explains the names that a step cannot use.
func (m *stepped) remediesWithin() map[string]string {
	return map[string]string{"steps": "only outputs see the number of steps taken; within a step, step is its number"}
}

// remediesAfter explains the names that outputs cannot use.
func (m *stepped) remediesAfter() map[string]string {
	remedies := map[string]string{"step": "step has a value only within a step; steps is the number taken"}
	for _, e := range slices.Concat(m.draws.Entries(), m.stepLets) {
		remedies[e.Name] = "it lasts for one step, and outputs see only the variables; add a variable, and keep the value in it with set"
	}
	return remedies
}
