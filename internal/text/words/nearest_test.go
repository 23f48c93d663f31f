package words

import "testing"

func TestNearest(t *testing.T) {
	known := []string{"replications", "precision", "sd", "seed", "x"}
	for word, want := range map[string]string{"replicatons": "replications", "reps": "", "percision": "precision", "std": "sd", "SEEDS": "seed", "y": "", "prec": "precision"} {
		if got := Nearest(word, known); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", word, got, want)
		}
	}
}
