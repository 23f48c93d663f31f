package distspec

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// otherFamilyNames are what other tools call the families.
var otherFamilyNames = map[string]string{
	"gaussian": "normal", "gauss": "normal", "norm": "normal", "expo": "exponential", "expon": "exponential",
	"expovariate": "exponential", "log_normal": "lognormal", "log-normal": "lognormal", "lognorm": "lognormal",
	"triangle": "triangular", "triang": "triangular", "tri": "triangular", "unif": "uniform", "binom": "binomial",
	"choice": "discrete", "categorical": "discrete",
}

// otherParameterNames holds the parameters that each word may stand for. No
// family has two of one row.
var otherParameterNames = map[string]string{
	"mu": "mean", "loc": "mean location", "avg": "mean", "average": "mean", "lambda": "rate mean", "lam": "rate mean",
	"sigma": "sd", "std": "sd", "stdev": "sd", "stddev": "sd", "std_dev": "sd", "standard_deviation": "sd",
	"low": "min", "lower": "min", "minimum": "min", "left": "min", "from": "min", "optimistic": "min",
	"high": "max", "upper": "max", "maximum": "max", "right": "max", "to": "max", "pessimistic": "max",
	"likely": "mode", "most_likely": "mode", "peak": "mode", "prob": "p", "probability": "p", "trials": "n",
	"probabilities": "weights", "probs": "weights", "a": "alpha", "b": "beta",
}

// exampleValues fill in the parameters that a guess leaves out.
var exampleValues = map[string]string{
	"min": "1", "mode": "2", "max": "4", "mean": "5", "sd": "3", "p": "0.3", "scv": "4", "file": "data.csv",
	"values": "[1, 2]", "weights": "[0.3, 0.7]", "means": "[1, 2]", "of": "[{dist: exponential, mean: 1}, {dist: exponential, mean: 5}]",
}

// A guess is a distribution in another tool's notation.
type guess struct {
	family *family
	// arguments with no name are in the order of the family's parameters.
	arguments []argument
}

type argument struct{ name, value string }

// Rewrite gives the map for a distribution in any common notation, such as
// normal(0, 1), {normal: [0, 1]} or {type: normal, mu: 0, std: 1}. It gives ""
// when n names no family.
func Rewrite(n *spec.Node) string {
	var g guess
	if n.IsMap() {
		g.readMap(n)
		if n.Get("dist") == nil {
			g.inferFamily()
		}
	} else {
		g.readCall(n.Raw())
	}
	if g.family == nil {
		return ""
	}
	if g.family.name == "exponential" && len(g.arguments) == 1 && g.arguments[0].name == "" {
		// Some tools take the rate there, and others the mean.
		byMean := guess{g.family, []argument{{"mean", g.arguments[0].value}}}
		return g.String() + ", or as " + byMean.String()
	}
	return g.String()
}

// rewritten gives err the remedy that Rewrite finds for n, if it finds one.
func rewritten(n *spec.Node, err error) error {
	written := Rewrite(n)
	e, ok := errors.AsType[*spec.Error](err)
	if !ok || written == "" {
		return err
	}
	return e.Hint("%s\n  write it as %s", e.Remedy, written)
}

func familyNamed(word string) *family {
	word = strings.ToLower(strings.TrimSpace(word[strings.LastIndex(word, ".")+1:]))
	if i := slices.Index(familyNames, cmp.Or(otherFamilyNames[word], word)); i >= 0 {
		return &families[i]
	}
	return nil
}

func (g *guess) readCall(text string) {
	name, list, _ := strings.Cut(text, "(")
	list, closed := strings.CutSuffix(strings.TrimSpace(list), ")")
	g.family = familyNamed(name)
	if !closed || strings.ContainsAny(list, "()[]{}") {
		return
	}
	for item := range strings.SplitSeq(list, ",") {
		key, value, named := strings.Cut(strings.Replace(item, ":", "=", 1), "=")
		if !named {
			key, value = "", item
		}
		g.arguments = append(g.arguments, argument{strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(value)})
	}
}

func (g *guess) readMap(n *spec.Node) {
	entries, _ := n.Entries() // n is a map.
	for _, e := range entries {
		name := strings.ToLower(e.Name)
		switch {
		case slices.Contains([]string{"dist", "distribution", "type", "kind", "family", "name"}, name):
			g.readCall(e.Value.Raw())
		case g.family == nil && len(entries) == 1 && familyNamed(name) != nil:
			g.family = familyNamed(name)
			g.readArguments(e.Value)
		case name == "params" || name == "parameters" || name == "args":
			g.readArguments(e.Value)
		default:
			g.arguments = append(g.arguments, argument{name, flow(e.Value)})
		}
	}
}

// inferFamily finds the usual family for parameters that are given with none.
func (g *guess) inferFamily() {
	for _, name := range []string{"triangular", "uniform", "normal", "exponential", "bernoulli", "discrete"} {
		f := familyNamed(name).forms[0]
		values := g.named(f)
		complete := !slices.ContainsFunc(f.required, func(parameter string) bool { return values[parameter] == "" })
		if g.family == nil && complete && len(values) == len(g.arguments) {
			g.family = familyNamed(name)
		}
	}
}

func (g *guess) readArguments(n *spec.Node) {
	if n.IsMap() {
		g.readMap(n)
		return
	}
	items, _ := n.Items() // n is a list or a scalar.
	if g.family != nil && g.family.name == "discrete" {
		items = []*spec.Node{n}
	}
	for _, item := range items {
		g.arguments = append(g.arguments, argument{value: flow(item)})
	}
}

// flow writes a scalar, or a list of them, on one line.
func flow(n *spec.Node) string {
	if !n.IsList() {
		return n.Raw()
	}
	items, _ := n.List() // n is a list.
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = item.Raw()
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// String writes the family's form that takes the most of the named arguments.
func (g *guess) String() string {
	var best map[string]string
	var chosen form
	for _, f := range g.family.forms {
		if values := g.named(f); best == nil || len(values) > len(best) {
			best, chosen = values, f
		}
	}
	unnamed := slices.DeleteFunc(slices.Clone(g.arguments), func(a argument) bool { return a.name != "" })
	text := "{dist: " + g.family.name
	for i, name := range slices.Concat(chosen.required, chosen.optional, []string{"low", "high", "shift"}) {
		value := best[name]
		if required := i < len(chosen.required); required && value == "" {
			if i < len(unnamed) {
				value = unnamed[i].value
			}
			value = cmp.Or(value, exampleValues[name], "2")
		}
		if value != "" {
			text += ", " + name + ": " + value
		}
	}
	return text + "}"
}

// named gives the value of each of f's parameters that an argument names.
func (g *guess) named(f form) map[string]string {
	const longest = 60
	values := map[string]string{}
	own := slices.Concat(f.required, f.optional)
	for _, a := range g.arguments {
		meant := append(strings.Fields(otherParameterNames[a.name]), a.name)
		if g.family != nil && g.family.name == "lognormal" && (a.name == "mu" || a.name == "sigma") {
			meant = []string{a.name} // These are the logarithm's, and not its mean and sd.
		}
		i := slices.IndexFunc(meant, func(name string) bool { return slices.Contains(own, name) })
		switch {
		case len(a.value) > longest || strings.Contains(a.value, "\n"):
		case i >= 0:
			values[meant[i]] = a.value
		case a.name == "shift" || g.family != nil && g.family.boundable && (a.name == "low" || a.name == "high"):
			values[a.name] = a.value
		}
	}
	return values
}
