// Wasi simulates the waits at a single till, as a model for the wasm kind.
//
// Build it with:
//
//	GOOS=wasip1 GOARCH=wasm go build -o model.wasm .
package main

import (
	"encoding/json"
	"errors"
	"io"
	"log"
	"math/rand/v2"
	"os"
)

type request struct {
	Seed64 uint64
	Params struct {
		Load      float64
		Customers int
	}
}

func main() {
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var r request
		if err := in.Decode(&r); errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			log.Fatal(err)
		}
		if err := out.Encode(simulate(r)); err != nil {
			log.Fatal(err)
		}
	}
}

// simulate follows Lindley's recursion, in units of the mean service time.
func simulate(r request) map[string]float64 {
	// The module outlives a replication, so each one gets a new generator.
	rng := rand.New(rand.NewPCG(r.Seed64, 0))
	var wait, total, longest float64
	for range r.Params.Customers {
		total += wait
		longest = max(longest, wait)
		wait = max(0, wait+rng.ExpFloat64()-rng.ExpFloat64()/r.Params.Load)
	}
	return map[string]float64{"wait": total / float64(r.Params.Customers), "longest": longest}
}
