package certs

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
)

// UsersFile is where AddUsers lists the users, for the coordinators.
func UsersFile(dir string) string { return filepath.Join(dir, "users") }

// UserTokenFile is where AddUsers puts a user's token, to be handed to them.
func UserTokenFile(dir, name string) string { return filepath.Join(dir, "user-"+name+".token") }

// AddUsers gives a token to each named user who has none. The lines that are in
// the users file stay, and a user who was struck from it gets another token.
func AddUsers(dir string, names []string) error {
	path := UsersFile(dir)
	file, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	accounts, err := auth.ParseUsers(file)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	var text strings.Builder
	if held := auth.UsersText(file); held != "" {
		fmt.Fprintln(&text, strings.TrimSuffix(held, "\n"))
	}
	tokens := map[string]string{}
	for _, name := range names {
		if err := auth.CheckUserName(name); err != nil {
			return fmt.Errorf("--user %q: %w", name, err)
		}
		switch i := slices.IndexFunc(accounts, func(a auth.Account) bool { return strings.EqualFold(a.Name, name) }); {
		case i < 0:
			tokens[name] = rand.Text() + rand.Text()
			accounts = append(accounts, auth.Account{Name: name, Token: tokens[name]})
			fmt.Fprintln(&text, name, tokens[name])
		case accounts[i].Name != name:
			return fmt.Errorf("--user %q differs only in case from the user %s; write it the same way, or choose another name", name, accounts[i].Name)
		default:
			tokens[name] = accounts[i].Token
		}
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	err = replace(path, []byte(text.String()), 0o600)
	for name, token := range tokens {
		if err == nil {
			err = replace(UserTokenFile(dir, name), []byte(token+"\n"), 0o600)
		}
	}
	return err
}

// HasAuthority reports whether Write has filled dir before.
func HasAuthority(dir string) bool {
	certificate, _ := pairPaths(dir, authorityName)
	return exists(certificate)
}
