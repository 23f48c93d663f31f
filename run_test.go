package croupier_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/croupier-sim/croupier"
)

// hung hears from a replication that waits for its context.
var hung = make(chan struct{}, 1)

func TestMain(m *testing.M) {
	croupier.Register(croupier.Kind{Name: "Trial", Keys: []string{"x", "fault", "file"}, Build: buildTrial})
	goleak.VerifyTestMain(m)
}

// buildTrial gives a draw of x, and commits the fault that the study names.
func buildTrial(s *croupier.Settings) (croupier.Model, error) {
	x, fault, size := s.Distribution("x"), "", math.NaN()
	if s.Has("fault") {
		fault = s.Text("fault")
	}
	if s.Has("file") {
		size = float64(len(s.File("file")))
	}
	if x.Mean() < 0 {
		return nil, s.Errorf("x", "the mean is negative")
	}
	switch fault {
	case "build":
		panic("no model")
	case "nil":
		return nil, nil
	case "twice":
		s.Metric("x")
	case "key":
		s.Number("other")
	}
	value, bytes := s.Headline("x"), s.Metric("bytes")
	return func(ctx context.Context, r *croupier.Replication) error {
		r.Set(value, r.Stream("x").Draw(x))
		r.Set(bytes, size)
		switch {
		case r.Index() != 70:
		case fault == "panic":
			r.Set(croupier.Metric{}, 0)
		case fault == "error":
			return errors.New("out of stock")
		case fault == "hang":
			select {
			case hung <- struct{}{}:
			default:
			}
			<-ctx.Done()
		}
		return nil
	}, nil
}

func mustRun(t *testing.T, text string, options croupier.Options) *croupier.Result {
	t.Helper()
	result, err := croupier.RunText(t.Context(), text, map[string][]byte{"a.txt": []byte("abc")}, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestResultAgreesWithTheoryOnAnyThreads(t *testing.T) {
	const study = "params: {m: 1, label: red}\nmodel: {kind: trial, file: a.txt, x: {dist: exponential, mean: m}}"
	options := croupier.Options{Replications: 40000, Set: map[string]string{"m": "2"}, Threads: 1}
	result := mustRun(t, study, options)
	p := result.Points[0]
	x := p.Metrics["x"]
	if math.Abs(x.Mean-2) > 0.05 || math.Abs(x.Variance-4) > 0.3 || math.Abs(x.Quantiles[0.5]-2*math.Ln2) > 0.06 || x.Low >= x.Mean || x.High <= x.Mean {
		t.Errorf("x is %+v", x)
	}
	if p.Params["m"] != 2.0 || p.Params["label"] != "red" || p.Metrics["bytes"].Mean != 3 || !strings.Contains(string(result.JSON), result.Digest) {
		t.Errorf("the result is %s", result.JSON)
	}
	options.Threads = 3
	if mustRun(t, study, options).Digest != result.Digest {
		t.Error("the threads changed the digest")
	}
	options.Seed = new(uint64(0))
	if mustRun(t, study, options).Digest == result.Digest {
		t.Error("the seed did not change the digest")
	}
}

func TestBadStudyIsPlaced(t *testing.T) {
	for model, want := range map[string]string{
		"x: 1, fualt: a":     `study.yaml:1:28: unknown key "fualt"`,
		"x: -1":              "study.yaml:1:25: the mean is negative",
		"x: {dist: normol}":  "normol",
		"fault: a":           `"x"`,
		"x: 1, file: b.txt":  `"b.txt"`,
		"x: 1, fault: build": "panicked at run_test.go:",
		"x: 1, fault: nil":   "built no model",
		"x: 1, fault: twice": "declared twice",
		"x: 1, fault: key":   "not among its Keys",
	} {
		_, err := croupier.RunText(t.Context(), "model: {kind: trial, "+model+"}", nil, croupier.Options{})
		if _, ok := errors.AsType[*croupier.StudyError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", model, err, want)
		}
	}
}

func TestFaultsFailTheReplication(t *testing.T) {
	for fault, want := range map[string]string{"panic": "panicked at run_test.go:", "error": "out of stock"} {
		study := "replications: 200\nmodel: {kind: trial, x: 1, fault: " + fault + "}"
		if p := mustRun(t, study, croupier.Options{}).Points[0]; p.State != croupier.Failed || !strings.Contains(p.Error, want) {
			t.Errorf("%s: got %+v", fault, p)
		}
		p := mustRun(t, study+"\non_error: skip", croupier.Options{}).Points[0]
		if x := p.Metrics["x"]; x.N != 199 || x.Missing != 1 || !math.IsNaN(p.Metrics["bytes"].Mean) {
			t.Errorf("%s, skipped: got %+v", fault, p)
		}
	}
}

func TestCancelGivesWhatWasPooled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	go func() { <-hung; cancel() }()
	const study = "replications: 200\nmodel: {kind: trial, x: 1, fault: hang}"
	result, err := croupier.RunText(ctx, study, nil, croupier.Options{Threads: 1})
	if !errors.Is(err, context.Canceled) || result == nil || result.State != croupier.Interrupted || result.Points[0].Replications > 70 {
		t.Fatalf("got %+v, %v", result, err)
	}
	if _, err := croupier.RunText(ctx, study, nil, croupier.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("once cancelled, got %v", err)
	}
}
