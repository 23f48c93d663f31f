package ode

import (
	"encoding/json"
	"os"
	"testing"
)

// testdata/scipy_systems.py writes the systems and their answers.
func TestAgreesWithSciPy(t *testing.T) {
	text, err := os.ReadFile("testdata/scipy.json")
	if err != nil {
		t.Fatal(err)
	}
	var systems []struct {
		Model string
		Want  values
	}
	if err := json.Unmarshal(text, &systems); err != nil || len(systems) == 0 {
		t.Fatalf("%d systems: %v", len(systems), err)
	}
	for _, s := range systems {
		expect(t, s.Model, 2e-3, s.Want)
		expect(t, "tolerance: 1e-10, "+s.Model, 1e-6, s.Want)
	}
}
