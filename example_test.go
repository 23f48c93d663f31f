package croupier_test

import (
	"context"
	"fmt"
	"log"

	"github.com/croupier-sim/croupier"
)

func ExampleRun() {
	result, err := croupier.Run(context.Background(), "examples/three-tasks.yaml", croupier.Options{Replications: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.State, result.Points[0].State, result.Points[0].Replications)
	// Output: done fixed 1000
}

func ExampleRunText() {
	const study = `
model:
  kind: formula
  inputs: {x: {dist: uniform, min: 0, max: 1}, y: {dist: uniform, min: 0, max: 1}}
  outputs: {estimate: 4 * (x^2 + y^2 < 1)}
precision: {absolute: 0.01}`
	result, err := croupier.RunText(context.Background(), study, nil, croupier.Options{Seed: new(uint64(7))})
	if err != nil {
		log.Fatal(err)
	}
	point := result.Points[0]
	fmt.Printf("%s: %.2f\n", point.State, point.Metrics["estimate"].Mean)
	// Output: met: 3.14
}

// A news-seller buys stock at 1, sells it at 4, and throws away the rest.
func ExampleRegister() {
	croupier.Register(croupier.Kind{
		Name: "newsstand",
		Keys: []string{"stock", "demand"},
		Build: func(s *croupier.Settings) (croupier.Model, error) {
			stock, demand := s.Number("stock"), s.Distribution("demand")
			profit := s.Headline("profit")
			return func(_ context.Context, r *croupier.Replication) error {
				r.Set(profit, 4*min(stock, r.Stream("demand").Draw(demand))-stock)
				return nil
			}, nil
		},
	})
	const study = `
sweep: {stock: [50, 75, 100]}
model: {kind: newsstand, stock: stock, demand: {dist: uniform, min: 0, max: 100}}
best: {maximize: profit}`
	result, err := croupier.RunText(context.Background(), study, nil, croupier.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Points[result.Best.Point].Params["stock"])
	// Output: 75
}
