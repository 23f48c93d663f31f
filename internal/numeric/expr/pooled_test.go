package expr

import (
	"fmt"
	"strings"
	"testing"
)

func TestFillReplacesNamesAndStatistics(t *testing.T) {
	for text, want := range map[string]string{
		"k * MEAN( x ) / max(sd(`a b`), pi)": "<k> * <mean x> / max(<sd a b>, <pi>)",
		"quantile(x, 1 - min(a, b))^2":       "<quantile x 1 - min(a, b)>^2",
		"mean + mean((x))":                   "<mean> + <mean x>",
		"mean(x - mean(x))":                  "<mean nested>",
	} {
		parsed, err := ParsePooled(text)
		if err != nil {
			t.Fatal(err)
		}
		got, err := parsed.Fill(func(p Part) (string, error) {
			words := []string{p.Name}
			for _, a := range p.Arguments {
				switch {
				case a.Name != "":
					words = append(words, a.Name)
				case a.Expr == nil:
					words = append(words, "nested")
				default:
					words = append(words, text[a.Offset:][:len(a.Text)])
				}
			}
			return fmt.Sprintf("<%s>", strings.Join(words, " ")), nil
		})
		if got != want || err != nil {
			t.Errorf("%s gave %s and %v, want %s", text, got, err, want)
		}
	}
}

func TestAStatisticIsRefusedOutsideAnEstimate(t *testing.T) {
	for text, want := range map[string]string{"x - mean(x)": `"mean(M)"`, "median(x)": `"quantile(M, 0.5)"`} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), "estimates: {NAME: "+want) {
			t.Errorf("%s gave %v", text, err)
		}
	}
}
