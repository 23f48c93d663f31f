package auth

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// FuzzUsers holds a users file to an error that gives a line, or to accounts that read the same when written out.
func FuzzUsers(f *testing.F) {
	for _, file := range []string{"alice s3cret # since May\r\n\ufeffzoë\u00a0s3#cret\n", "\xff\xfea\x00 \x00b\x00", "name token", "a x\nA y", "a 'x'"} {
		f.Add([]byte(file))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		accounts, err := ParseUsers(file)
		if err != nil && !strings.HasPrefix(err.Error(), "line ") {
			t.Fatalf("the error gives no line: %v", err)
		}
		var written []byte
		for _, account := range accounts {
			written = fmt.Appendln(written, account.Name, account.Token)
		}
		again, err := ParseUsers(written)
		if err != nil || !slices.EqualFunc(accounts, again, func(a, b Account) bool { return a.Name == b.Name && a.Token == b.Token }) {
			t.Errorf("%v came back as %v, %v", accounts, again, err)
		}
	})
}
