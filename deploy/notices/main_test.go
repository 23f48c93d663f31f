package main

import (
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

// module returns a work with some files, of which the package a/b is linked.
func module(t *testing.T, names ...string) work {
	t.Helper()
	tree := fstest.MapFS{"a/b/license.go": {}}
	for _, name := range names {
		tree[name] = &fstest.MapFile{Data: []byte("terms")}
	}
	w := work{t.TempDir(), map[string]bool{}}
	if err := os.CopyFS(w.root, tree); err != nil {
		t.Fatal(err)
	}
	w.link("a/b")
	return w
}

func TestNoticesFollowLinkedPackages(t *testing.T) {
	want := []string{"LICENSE", "LICENSE-SIL", "NOTICE.txt", "licenses/ftl.txt", "a/COPYING"}
	got, err := module(t, append([]string{"README.md", "unused/LICENSE"}, want...)...).files()
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}

func TestModuleWithNoLicenceIsRefused(t *testing.T) {
	_, err := gather(map[string]work{"bare v1.0.0": module(t, "NOTICE", "unused/LICENSE")})
	if err == nil || !strings.Contains(err.Error(), "bare v1.0.0: there is no licence file") {
		t.Errorf("got %v, want a refusal that names the module", err)
	}
}

func TestNoticesBecomeUTF8(t *testing.T) {
	for _, notice := range []string{"© 2006", "\xa9 2006"} {
		if got := asUTF8([]byte(notice)); got != "© 2006" {
			t.Errorf("%q became %q", notice, got)
		}
	}
}
