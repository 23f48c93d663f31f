package spec

import "strings"

// Text returns a scalar's text, with each ${name} replaced by that parameter.
// $${ stands for a literal ${.
func (n *Node) Text(s *Scope) (string, error) {
	if !n.IsScalar() || n.text == "" && !n.quoted {
		return "", n.mismatch("text", "give a single word, or put the text in quotes")
	}
	if !strings.Contains(n.text, "${") {
		return n.text, nil
	}
	var b strings.Builder
	for rest := n.text; ; {
		before, after, found := strings.Cut(rest, "${")
		b.WriteString(before)
		if !found {
			return b.String(), nil
		}
		if strings.HasSuffix(before, "$") {
			b.WriteByte('{')
			rest = after
			continue
		}
		offset := len(n.text) - len(after) - len("${")
		name, tail, closed := strings.Cut(after, "}")
		if !closed {
			return "", n.errorAt(offset, "${ is never closed").Hint("write ${name}, or $${ for the characters themselves")
		}
		name = strings.TrimSpace(name)
		value, ok := s.Param(name)
		if !ok {
			return "", n.errorAt(offset, "unknown parameter %s", quote(name)).Hint("%s", suggestName(name, s.Names()))
		}
		b.WriteString(value.String())
		if int64(b.Len()) > s.Limits.StudyBytes {
			return "", n.Errorf("with its parameters put in, the text is longer than a study may be").
				Hint("shorten it, or raise the limit with --max-study-bytes")
		}
		rest = tail
	}
}

// Texts returns the text of each of n's Items.
func (n *Node) Texts(s *Scope) ([]string, error) {
	return each(n, func(item *Node) (string, error) { return item.Text(s) })
}

// Keyword returns the choice that n names in any letter case. An absent node
// gives the first choice, so list the default first, or read the key with Need.
func (n *Node) Keyword(s *Scope, choices ...string) (string, error) {
	if n == nil {
		return choices[0], nil
	}
	if n.form != scalarForm || n.text == "" {
		return "", n.mismatch("a keyword", Suggest("", choices))
	}
	word, err := n.Text(s)
	if err != nil {
		return "", err
	}
	for _, choice := range choices {
		if strings.EqualFold(choice, word) {
			return choice, nil
		}
	}
	e := n.Errorf("%s cannot be %s", n.subject(), quote(word))
	if v, ok := s.Param(word); ok && v.IsText {
		return "", e.Hint(`to use the parameter's text, write "${%s}"`, word)
	}
	return "", e.Hint("%s", Suggest(word, choices))
}

// Bool reads true or false, or an expression that gives 1 or 0. An absent node
// is false.
func (n *Node) Bool(s *Scope) (bool, error) {
	if n == nil {
		return false, nil
	}
	word, err := n.resolve(s)
	if err == nil && (strings.EqualFold(word, "true") || strings.EqualFold(word, "false")) {
		return strings.EqualFold(word, "true"), nil
	}
	if x, err := n.Number(s); err == nil && (x == 0 || x == 1) {
		return x == 1, nil
	}
	return false, n.mismatch("true or false", "write true or false")
}

// File returns the path that n gives, and that file's content.
func (n *Node) File(s *Scope) (path string, data []byte, err error) {
	if path, err = n.Text(s); err != nil {
		return "", nil, err
	}
	if s.Files == nil {
		return "", nil, n.Errorf("cannot read %s: this study has no files", quote(path))
	}
	data, err = s.Files.Read(path)
	return path, data, n.Wrap(err)
}

// resolve is Text, except that the bare name of a text parameter also stands
// for its text, so that a parameter can hold "10 Gbps" or "1%".
func (n *Node) resolve(s *Scope) (string, error) {
	if v, ok := s.Param(n.Raw()); ok && v.IsText && n.IsScalar() && !n.numeric {
		return v.Text, nil
	}
	return n.Text(s)
}

func each[T any](n *Node, read func(*Node) (T, error)) ([]T, error) {
	items, err := n.Items()
	if err != nil {
		return nil, err
	}
	values := make([]T, len(items))
	for i, item := range items {
		if values[i], err = read(item); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func suggestName(name string, known []string) string {
	if len(known) == 0 {
		return "define it under params"
	}
	return Suggest(name, known)
}
