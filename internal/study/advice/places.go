package advice

import (
	"cmp"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/shape"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// placesOf lists a study's places in order of preference: its kind's, then those of
// any study. With no kind it may have any, and the kinds that know most of its keys come first.
func placesOf(root *spec.Node, name string) (places []shape.Place) {
	top, _ := root.Entries() // What is not a map has no keys.
	model, _ := root.Get("model").Entries()
	known := func(kind engine.Kind) (n int) {
		for _, e := range slices.Concat(top, model) {
			if slices.ContainsFunc(modelForms(kind.Places), func(f shape.Form) bool { return strings.EqualFold(f.Key(), e.Name) }) {
				n++
			}
		}
		return n
	}
	kinds := engine.Kinds()
	slices.SortStableFunc(kinds, func(a, b engine.Kind) int { return cmp.Compare(known(b), known(a)) })
	for _, kind := range kinds {
		if name == "" || name == kind.Name {
			places = append(places, kind.Places...)
		}
	}
	return append(places, studyPlaces...)
}

// modelForms lists the forms that stand right under model.
func modelForms(places []shape.Place) (forms []shape.Form) {
	for _, p := range places {
		if p.Path == "model" {
			forms = append(forms, p.Forms...)
		}
	}
	return forms
}

var studyPlaces = []shape.Place{
	{Path: "", Where: "at the top of the study, beside model", Forms: []shape.Form{
		{Line: "name: «budget»", Guesses: "title description label"},
		{Line: "seed: «1»", Guesses: "random_seed rng_seed random_state"},
		{Line: "replications: «1000»", Guesses: "runs n iterations trials samples reps repeats repetitions simulations num_runs n_runs num_samples n_samples " +
			"num_simulations n_simulations num_trials n_trials num_replications n_replications"},
		{Line: "params: {price: 25}", Guesses: "parameters constants args arguments kwargs config settings"},
		{Line: "sweep: {price: [20, 25, 30]}", Guesses: "sweeps grid vary parameter_sweep experiment experiments factors"},
		{Line: "points: [{price: 20}, {price: 30}]", Guesses: "scenarios cases"},
		{Line: "precision: {relative: «1%»}", Guesses: "target_precision precision_target target accuracy tolerance stop stopping convergence"},
		{Line: "best: {maximize: «y»}", Guesses: "objective optimize optimise optimization goal maximize maximise"},
		{Line: "best: {minimize: «y»}", Guesses: "minimize minimise"},
		{Line: "derive: {high: y > 10}", Guesses: shape.Results + " derived"},
		{Line: `estimates: {p95: "quantile(y, 0.95)"}`, Guesses: "percentiles quantiles statistics stats"},
		{Line: "compare: {baseline: {price: 25}}", Guesses: "baseline"},
		{Line: "sensitivity: {metrics: [y]}", Guesses: "sensitivity_analysis tornado"},
		{Line: "model: {kind: «formula»}", Guesses: "kind type model_type simulation models system"},
	}},
	{Path: "precision", Where: "under precision", Forms: []shape.Form{
		{Line: "relative: «1%»", Guesses: "relative_error rel_error rel rtol error target tolerance relative_half_width relative_precision"},
		{Line: "absolute: «0.1»", Guesses: "absolute_error abs_error abs atol half_width halfwidth width margin"},
		{Line: "confidence: 95%", Guesses: "confidence_level level ci alpha"},
		{Line: "metrics: [«y»]", Guesses: "metric output outputs on of for"},
		{Line: "max: «100000»", Guesses: "max_replications max_runs max_samples max_iterations"},
		{Line: "min: «100»", Guesses: "min_replications min_runs min_samples"},
	}},
	{Path: "best", Where: "under best", Forms: []shape.Form{
		{Line: "maximize: «y»", Guesses: "max maximise metric objective by goal direction sense"},
		{Line: "minimize: «y»", Guesses: "min minimise"},
		{Line: "subject_to: [y <= 20]", Guesses: "constraint constraints where such_that"},
	}},
	{Path: "sweep *", Where: "in a swept parameter's range", Forms: []shape.Form{
		{Line: "from: «20»", Guesses: "start min low begin"},
		{Line: "to: «30»", Guesses: "stop end max high"},
		{Line: "step: «5»", Guesses: "by increment"},
		{Line: "count: «5»", Guesses: "num steps n points"},
	}},
}
