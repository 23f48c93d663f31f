package schema

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/shape"
)

// A family is what dist names.
type family struct {
	name string
	// forms are the ways to give its parameters, each a set of required keys.
	forms []string
	// optional keys go with any form.
	optional string
}

const truncation = "low high"

var families = []family{
	{"uniform", []string{"min max", "file"}, truncation},
	{"exponential", []string{"rate", "mean", "file"}, truncation},
	{"normal", []string{"mean sd", "file"}, truncation},
	{"lognormal", []string{"mean sd", "mu sigma", "file"}, truncation},
	{"weibull", []string{"shape scale", "file"}, truncation},
	{"frechet", []string{"shape scale", "file"}, truncation},
	{"gamma", []string{"shape scale", "file"}, truncation},
	{"pareto", []string{"shape scale", "file"}, truncation},
	{"erlang", []string{"k mean"}, truncation},
	{"hyperexponential", []string{"weights means", "mean scv"}, truncation},
	{"triangular", []string{"min mode max"}, truncation},
	{"pert", []string{"min mode max"}, truncation},
	{"beta", []string{"alpha beta"}, truncation},
	{"gumbel", []string{"location scale", "file"}, truncation},
	{"student", []string{"df", "file"}, "location scale " + truncation},
	{"loglogistic", []string{"shape scale", "file"}, truncation},
	{"bernoulli", []string{"p"}, ""},
	{"geometric", []string{"p"}, ""},
	{"binomial", []string{"n p"}, ""},
	{"poisson", []string{"mean"}, ""},
	{"negative_binomial", []string{"mean sd", "file"}, truncation},
	{"discrete", []string{"values"}, "weights"},
	{"empirical", []string{"file"}, ""},
	{"mixture", []string{"of"}, "weights " + truncation},
	{"auto", []string{"file"}, truncation},
}

func parameters() []shape.Field {
	number, numbers := shape.Ref("number"), shape.Ref("numbers")
	return append(shape.Bounds(),
		shape.Key("min", number, "The least value."),
		shape.Key("max", number, "The greatest value."),
		shape.Key("mode", number, "The most likely value."),
		shape.Key("rate", number, "One over the mean."),
		shape.Key("mean", number, "The variable's mean."),
		shape.Key("sd", number, "The variable's standard deviation."),
		shape.Key("mu", number, "The mean of the variable's logarithm."),
		shape.Key("sigma", number, "The standard deviation of the variable's logarithm."),
		shape.Key("shape", number, "The shape parameter."),
		shape.Key("scale", number, "The scale parameter. Pareto's is its least value."),
		shape.Key("location", number, "Gumbel's mode, or Student's centre."),
		shape.Key("df", number, "The degrees of freedom."),
		shape.Key("shift", number, "Added last, after truncation. With a file that is fitted, auto fits it too."),
		shape.Key("of", shape.List(shape.Ref("distribution")), "The distributions that a mixture draws from."),
		shape.Key("k", number, "How many exponential phases are added."),
		shape.Key("scv", number, "The variance over the squared mean."),
		shape.Key("alpha", number, "The first shape parameter."),
		shape.Key("beta", number, "The second shape parameter."),
		shape.Key("p", number, "The probability that a trial succeeds."),
		shape.Key("n", number, "How many trials there are."),
		shape.Key("weights", numbers, "How likely each value, phase or part is, beside the others."),
		shape.Key("means", numbers, "Each phase's mean."),
		shape.Key("values", numbers, "The values to draw from."),
	)
}

func distributionParts() shape.Shape {
	parts := shape.Shape{}
	var names []string
	checks := shape.HasEach("dist")
	for _, f := range families {
		parts["dist."+f.name] = f.schema()
		names, checks = append(names, f.name), append(checks, shape.Variant("dist", f.name, shape.Ref("dist."+f.name)))
	}
	asMap := shape.WithKeys(shape.Key("dist", shape.Keyword(names...), "The family. With file, it is fitted to the data; auto picks the best fit."))
	asMap["allOf"] = checks
	parts["distribution"] = shape.About("{dist: NAME, ...} with named parameters, or a number or expression for a constant.", shape.MapOr(asMap, shape.Ref("number")))
	return parts
}

func (f family) schema() shape.Shape {
	keys := strings.Fields(strings.Join(f.forms, " ") + " shift " + f.optional)
	fields := slices.DeleteFunc(parameters(), func(p shape.Field) bool { return !slices.Contains(keys, p.Name) })
	if slices.Contains(keys, "file") {
		fields = append(fields, shape.DataFile(shape.Unit(), shape.Key("column", shape.Ref("text"), "A column of the file, by name or by number from 1."))...)
	}
	usage := f.name + " takes " + strings.ReplaceAll(strings.Join(f.forms, ";"), " ", ", ") + "."
	s := shape.Object("dist", append(fields, shape.Key("dist", shape.Ref("text"), strings.ReplaceAll(usage, ";", "; or ")))...)
	var forms []shape.Shape
	for _, form := range f.forms {
		forms = append(forms, shape.Shape{"allOf": shape.HasEach(form)})
	}
	s["oneOf"] = forms
	return s
}
