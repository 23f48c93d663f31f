package spec

import (
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
)

func TestStudyInAnotherCodePage(t *testing.T) {
	_, err := Parse("s.yaml", []byte("a: 1\nname: \xd6\xe5\xed\xe0\n"), limit.Default())
	wantError(t, err, "s.yaml:2", "not UTF-8", "Öåíà")
	if got, want := dump(mustParse(t, "name: Produ\xe7\xe3o # \xd6\xe5\xed\xe0\n")), "(name:Produção)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
