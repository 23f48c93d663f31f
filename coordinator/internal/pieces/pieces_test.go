package pieces_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func inFolder(dir string) *pieces.Store {
	return must(pieces.InFolder(dir, func(err error) error { return err }))
}

func TestOnlyWhatIsLiveOrHeldOutlastsACollection(t *testing.T) {
	for name, s := range map[string]*pieces.Store{"memory": pieces.InMemory(), "folder": inFolder(t.TempDir())} {
		live, named := must(s.Put([]byte("live"))), must(s.Put([]byte("named")))
		must(s.Put([]byte("unused")))
		first, second := s.Hold(named), s.Hold(named)
		put := must(first.Put([]byte("put")))
		for i, want := range [][]string{{live, named, put}, {live, named}, {live}} {
			if err := s.Collect(slices.Values([]string{live})); err != nil {
				t.Fatal(err)
			}
			if got := must(s.List()); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
				t.Errorf("%s: after %d releases it has %d pieces, want %d", name, i, len(got), len(want))
			}
			first.Release() // Releasing twice must not undo the other hold.
			if i == 1 {
				second.Release()
			}
		}
	}
}

func TestADamagedPieceIsRefusedOrRepaired(t *testing.T) {
	dir := t.TempDir()
	s := inFolder(dir)
	hash := must(s.Put([]byte("sound")))
	for name, damage := range map[string]func(string) error{
		"changed": func(path string) error { return os.WriteFile(path, []byte("round"), 0o600) },
		"removed": os.Remove,
	} {
		must(0, damage(filepath.Join(dir, hash)))
		s.Repair = func(string) ([]byte, error) { return nil, errors.New("no copy") }
		if _, err := s.Get(hash); !errors.Is(err, pieces.ErrDamaged) {
			t.Errorf("%s, with no other copy: got %v", name, err)
		}
		s.Repair = func(string) ([]byte, error) { return []byte("sound"), nil }
		if got, own := string(must(s.Get(hash))), string(must(s.Read(hash))); got != "sound" || own != "sound" {
			t.Errorf("%s: got %q, and the folder then holds %q", name, got, own)
		}
	}
}

func TestANameThatIsNoHashReadsNothing(t *testing.T) {
	dir := t.TempDir()
	s := inFolder(filepath.Join(dir, "content"))
	hash := must(inFolder(dir).Put([]byte("beside")))
	if err := s.Sync([]string{"../" + hash}); !errors.Is(err, pieces.ErrDamaged) {
		t.Errorf("syncing gave %v", err)
	}
	if _, err := s.Read("../" + hash); !errors.Is(err, pieces.ErrDamaged) {
		t.Errorf("reading gave %v", err)
	}
}
