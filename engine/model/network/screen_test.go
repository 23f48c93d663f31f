package network

import (
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/engine/random"
)

func TestScreeningKeepsTheBits(t *testing.T) {
	const usual = "rate: {dist: weibull, shape: 4.5, scale: 24}\n"
	for _, text := range []string{
		paper(100) + usual,
		paper(90) + usual,
		paper(1000) + usual,
		paper(100) + "rate: {dist: weibull, shape: 0.4, scale: 2}\n",
		paper(100) + usual + "rates: [{link: [r1, r2], rate: {dist: weibull, shape: 2, scale: 9}}, {link: [h1, r1], message: [h1, h2], rate: 15}]\n",
	} {
		m := mustBuild(t, text)
		for _, generator := range []random.Generator{random.Philox, random.LCG} {
			k := m.NewKernel(random.NewStreams(7, "").With(generator)).(*kernel)
			if k.screen == nil {
				t.Fatalf("no link is screened in\n%s", text)
			}
			for block, n := range []int{1024, 1, 77, 1024} {
				got, want, first := newColumns(m, n), newColumns(m, n), uint64(1001*block)
				if err := k.Run(t.Context(), first, got); err != nil {
					t.Fatal(err)
				}
				if err := k.run(t.Context(), first, want, false); err != nil {
					t.Fatal(err)
				}
				if !slices.Equal(got[0], want[0]) {
					t.Fatalf("block %d differs in\n%s", block, text)
				}
			}
		}
	}
}

func TestANearTieIsDrawnInFull(t *testing.T) {
	m := mustBuild(t, paper(1000)+"rate: {dist: weibull, shape: 4.5, scale: 24}\n")
	k := m.NewKernel(random.NewStreams(7, "")).(*kernel)
	streams := k.request(0, selection{}, 0).streams
	streams[1] = streams[0]
	got, want := newColumns(m, 64), newColumns(m, 64)
	if err := k.run(t.Context(), 0, want, false); err != nil {
		t.Fatal(err)
	}
	// A screen with the wrong rate spoils any result that relies on it.
	wrong, err := random.Weibull(2, 1)
	if err != nil {
		t.Fatal(err)
	}
	k.screen.rate, _ = random.AsFalling(wrong)
	if err := k.Run(t.Context(), 0, got); err != nil || !slices.Equal(got[0], want[0]) {
		t.Errorf("got %v and %v, want %v", got[0], err, want[0])
	}
}
