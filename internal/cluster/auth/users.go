package auth

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

const (
	longestName = 64
	// shortToken is the length under which a user's token draws a warning.
	shortToken = 16
)

// An Account is one line of a users file.
type Account struct {
	Name, Token string
	// Line counts from 1.
	Line int
}

// CheckUserName says what is wrong with a name. It does not repeat the name,
// which may be a token in the wrong column.
func CheckUserName(name string) error {
	for i, r := range name {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && (i == 0 || !unicode.IsMark(r) && !strings.ContainsRune("._-@", r)) {
			return errors.New("a user's name begins with a letter or a digit, and has only those and . _ - @")
		}
	}
	if name == "" || utf8.RuneCountInString(name) > longestName {
		return fmt.Errorf("a user's name has from 1 to %d characters", longestName)
	}
	return nil
}

// UsersText returns a users file in UTF-8, with line feeds and no byte-order marks.
func UsersText(file []byte) string {
	text := string(file)
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(file) >= 2 && order.Uint16(file) == '\ufeff' {
			units := make([]uint16, len(file)/2)
			for i := range units {
				units[i] = order.Uint16(file[2*i:])
			}
			text = string(utf16.Decode(units))
		}
	}
	return strings.NewReplacer("\ufeff", "", "\r\n", "\n", "\r", "\n").Replace(text)
}

// ParseUsers reads lines of a name and a token. A word that begins with # starts
// a comment. Its errors give line numbers, and nothing that the lines hold.
func ParseUsers(file []byte) ([]Account, error) {
	var accounts []Account
	names, tokens := map[string]int{}, map[string]int{}
	for i, line := range strings.Split(UsersText(file), "\n") {
		words := wordsBeforeComment(line)
		if len(words) == 0 {
			continue
		}
		if err := checkAccount(words); err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
		account, folded := Account{words[0], words[1], i + 1}, strings.ToLower(strings.ToUpper(words[0]))
		if first := names[folded]; first > 0 {
			return nil, fmt.Errorf("line %d has the same name as line %d; keep one line for each user", account.Line, first)
		}
		if first := tokens[account.Token]; first > 0 {
			return nil, fmt.Errorf("line %d has the same token as line %d; give each user their own", account.Line, first)
		}
		names[folded], tokens[account.Token] = account.Line, account.Line
		accounts = append(accounts, account)
	}
	return accounts, nil
}

func wordsBeforeComment(line string) []string {
	words := strings.Fields(line)
	for i, word := range words {
		if word[0] == '#' {
			return words[:i]
		}
	}
	return words
}

func checkAccount(words []string) error {
	switch line := strings.Join(words, " "); {
	case !utf8.ValidString(line) || strings.ContainsRune(line, 0):
		return errors.New("it is not UTF-8 text; save the file as UTF-8")
	case len(words) != 2:
		return errors.New("write a name, a space and a token, with no space in either; a comment begins with #")
	case strings.EqualFold(words[1], "token"):
		return errors.New("it looks like a heading; remove it, or begin it with #")
	case strings.ContainsAny(words[1][:1], `"'`):
		return errors.New("write the token without quotes")
	}
	if err := CheckUserName(words[0]); err != nil {
		return err
	}
	_, err := parseToken([][]byte{[]byte(words[1])})
	return err
}

// users gives each user's name by the key of their token.
type users map[string]string

// keyOf stands for a token. Looking up a hash takes a time that says nothing of the token.
func keyOf(token string) string {
	sum := sha256.Sum256([]byte(token))
	return hex.EncodeToString(sum[:])
}

// usersParser reads a users file whose tokens must differ from this process's own.
func (c *Credentials) usersParser(log *slog.Logger) func([][]byte) (users, error) {
	return func(files [][]byte) (users, error) {
		accounts, err := ParseUsers(files[0])
		known, main, worker := users{}, c.token.get(), c.workerToken.get()
		var short []int
		for _, account := range accounts {
			if account.Token == main || account.Token == worker {
				return nil, fmt.Errorf("line %d has the token of --token-file or --worker-token-file; give each user their own", account.Line)
			}
			if len(account.Token) < shortToken {
				short = append(short, account.Line)
			}
			known[keyOf(account.Token)] = account.Name
		}
		if len(short) > 0 {
			log.Warn("some users' tokens are short enough to guess; 'croupier certs --user NAME' makes long ones", "flag", "--users-file", "lines", short)
		}
		return known, err
	}
}
