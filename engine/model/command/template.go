package command

import (
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/croupier-sim/croupier/engine/model/internal/lines"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A form is a template's text cut at its placeholders. All points share it.
type form struct {
	file spec.File
	// wide is nil unless the file is UTF-16. Any other file is taken byte for byte.
	wide encoding.Encoding
	// texts has one item more than uses, and a use comes between each two.
	texts []string
	// uses are places in slots.
	uses  []int
	slots []slot
}

// A slot is a placeholder, with the line on which it first occurs and how often it does.
type slot struct {
	match       string
	line, count int
}

// formKey is a template's path, for spec.Memo.
type formKey string

func newForm(file spec.File) (*form, error) {
	f := &form{file: file}
	text := string(file.Data)
	switch {
	case strings.HasPrefix(text, "\xff\xfe"):
		f.wide = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(text, "\xfe\xff"):
		f.wide = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	if f.wide != nil {
		var err error
		if text, err = f.wide.NewDecoder().String(text); err != nil {
			return nil, err
		}
	}
	index := map[string]int{}
	from, line := 0, 1
	for _, at := range placeholder().FindAllStringIndex(text, -1) {
		before, match := text[from:at[0]], text[at[0]:at[1]]
		line += strings.Count(before, "\n")
		i, known := index[match]
		if !known {
			i = len(f.slots)
			index[match] = i
			f.slots = append(f.slots, slot{match: match, line: line})
		}
		f.slots[i].count++
		f.texts, f.uses = append(f.texts, before), append(f.uses, i)
		from, line = at[1], line+strings.Count(match, "\n")
	}
	f.texts = append(f.texts, text[from:])
	return f, nil
}

// A template is a form at one point.
type template struct {
	*form
	// values has an argument of one piece for each slot.
	values arguments
}

func (t template) fill(r lines.Replication) (file spec.File, err error) {
	values := t.values.expand(r)
	data := append(make([]byte, 0, len(t.file.Data)), t.texts[0]...)
	for i, use := range t.uses {
		data = append(append(data, values[use]...), t.texts[i+1]...)
	}
	if t.wide != nil {
		data, err = t.wide.NewEncoder().Bytes(data)
	}
	return spec.File{Path: t.file.Path, Data: data, Executable: t.file.Executable}, err
}

// readTemplates reads the key templates, which may be absent.
func readTemplates(n *spec.Node, scope *spec.Scope, inputs lines.Inputs) ([]template, error) {
	items, err := n.Items()
	if err != nil {
		return nil, err
	}
	var templates []template
	var size int64
	for _, item := range items {
		files, err := item.Tree(scope)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			t, err := readTemplate(item, file, scope, inputs)
			if err != nil {
				return nil, err
			}
			templates = append(templates, t)
			size += t.size()
			if size > scope.Limits.DataBytes {
				return nil, item.Errorf("with their parameters put in, the templates are larger than the limit of %s", limit.Bytes(scope.Limits.DataBytes)).
					Hint("shorten them, or raise the limit with --max-data-bytes")
			}
		}
	}
	return templates, nil
}

func readTemplate(item *spec.Node, file spec.File, scope *spec.Scope, inputs lines.Inputs) (template, error) {
	f, err := spec.Memo(scope, formKey(file.Path), func() (*form, error) { return newForm(file) })
	if err != nil {
		return template{}, item.Wrap(err)
	}
	t := template{f, make(arguments, len(f.slots))}
	for i, s := range f.slots {
		p, fault := resolve(item, s.match, scope, inputs)
		if fault != nil {
			fault.File, fault.Line, fault.Column = file.Path, s.line, 0
			return template{}, fault
		}
		if p.text == s.match {
			noteMisspelt(s.match, fmt.Sprintf("%s:%d", file.Path, s.line), scope, inputs)
		}
		t.values[i] = []piece{p}
	}
	return t, nil
}

// size is at least what the template fills in any replication, or half that in UTF-16.
func (t template) size() int64 {
	const longestNumber = 26
	size := int64(len(t.file.Data))
	for i, s := range t.slots {
		p := t.values[i][0]
		length := len(p.text)
		if p.name != "" {
			length = longestNumber
		}
		size += int64(s.count) * int64(max(length-len(s.match), 0))
	}
	return size
}
