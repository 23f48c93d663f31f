package schema

import (
	"slices"
	"strings"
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
	{"bernoulli", []string{"p"}, ""},
	{"geometric", []string{"p"}, ""},
	{"binomial", []string{"n p"}, ""},
	{"poisson", []string{"mean"}, ""},
	{"discrete", []string{"values"}, "weights"},
	{"empirical", []string{"file"}, ""},
	{"auto", []string{"file"}, truncation},
}

func parameters() []field {
	number, numbers := ref("number"), ref("numbers")
	return append(bounds(),
		field{"min", number, "The least value."},
		field{"max", number, "The greatest value."},
		field{"mode", number, "The most likely value."},
		field{"rate", number, "One over the mean."},
		field{"mean", number, "The variable's mean."},
		field{"sd", number, "The variable's standard deviation."},
		field{"mu", number, "The mean of the variable's logarithm."},
		field{"sigma", number, "The standard deviation of the variable's logarithm."},
		field{"shape", number, "The shape parameter."},
		field{"scale", number, "The scale parameter. Pareto's is its least value."},
		field{"k", number, "How many exponential phases are added."},
		field{"scv", number, "The variance over the squared mean."},
		field{"alpha", number, "The first shape parameter."},
		field{"beta", number, "The second shape parameter."},
		field{"p", number, "The probability that a trial succeeds."},
		field{"n", number, "How many trials there are."},
		field{"weights", numbers, "How likely each value or phase is, beside the others."},
		field{"means", numbers, "Each phase's mean."},
		field{"values", numbers, "The values to draw from."},
	)
}

func bounds() []field {
	return []field{
		{"low", ref("number"), "Conditions the distribution on being at least this."},
		{"high", ref("number"), "Conditions the distribution on being at most this."},
	}
}

func unit() field { return field{"unit", ref("text"), "The unit of the file's values, such as kbps."} }

func distributionParts() shape {
	parts := shape{}
	var names []string
	checks := hasEach("dist")
	for _, f := range families {
		parts["dist."+f.name] = f.shape()
		names, checks = append(names, f.name), append(checks, variant("dist", f.name, ref("dist."+f.name)))
	}
	asMap := withKeys(field{"dist", keyword(names...), "The family. With file, it is fitted to the data; auto picks the best fit."})
	asMap["allOf"] = checks
	parts["distribution"] = about("{dist: NAME, ...} with named parameters, or a number or expression for a constant.", mapOr(asMap, ref("number")))
	return parts
}

func (f family) shape() shape {
	keys := strings.Fields(strings.Join(f.forms, " ") + " " + f.optional)
	fields := slices.DeleteFunc(parameters(), func(p field) bool { return !slices.Contains(keys, p.name) })
	if slices.Contains(keys, "file") {
		fields = append(fields, dataFile(unit(), field{"column", ref("text"), "A column of the file, by name or by number from 1."})...)
	}
	usage := f.name + " takes " + strings.ReplaceAll(strings.Join(f.forms, ";"), " ", ", ") + "."
	s := object("dist", append(fields, field{"dist", ref("text"), strings.ReplaceAll(usage, ";", "; or ")})...)
	var forms []shape
	for _, form := range f.forms {
		forms = append(forms, shape{"allOf": hasEach(form)})
	}
	s["oneOf"] = forms
	return s
}
