// Gomodel is the croupier command with one more kind: a shop's stock under an
// (s, S) policy.
//
//	go run . run study.yaml
package main

import (
	"context"
	_ "embed"

	"github.com/croupier-sim/croupier"
	"github.com/croupier-sim/croupier/cli"
)

//go:embed study.yaml
var starter string

var inventory = croupier.Kind{
	Name:    "inventory",
	Keys:    []string{"days", "reorder_at", "order_up_to", "demand", "lead_time"},
	Starter: starter,
	Build:   build,
}

func main() {
	croupier.Register(inventory)
	cli.Main()
}

// build reads one point. The shop has at most one order on its way, and demand
// that finds no stock is lost. Each metric is an average over the days.
func build(s *croupier.Settings) (croupier.Model, error) {
	days := s.Whole("days", 1)
	low, high := s.Number("reorder_at"), s.Number("order_up_to")
	demand, leadTime := s.Distribution("demand"), s.Distribution("lead_time")
	if high <= max(low, 0) {
		return nil, s.Errorf("order_up_to", "order_up_to is %v; make it more than 0 and than reorder_at", high)
	}
	heldMetric, lostMetric, ordersMetric := s.Headline("held"), s.Metric("lost"), s.Metric("orders")

	return func(ctx context.Context, r *croupier.Replication) error {
		customers, supplier := r.Stream("demand"), r.Stream("lead time")
		stock := high
		var ordered, due, held, lost, orders float64
		for day := range days {
			if err := ctx.Err(); err != nil {
				return err
			}
			if float64(day) >= due {
				stock, ordered = stock+ordered, 0
			}
			wanted := max(customers.Draw(demand), 0)
			sold := min(wanted, stock)
			stock -= sold
			held, lost = held+stock, lost+wanted-sold
			if stock <= low && ordered == 0 {
				ordered, due = high-stock, float64(day)+supplier.Draw(leadTime)
				orders++
			}
		}
		r.Set(heldMetric, held/float64(days))
		r.Set(lostMetric, lost/float64(days))
		r.Set(ordersMetric, orders/float64(days))
		return nil
	}, nil
}
