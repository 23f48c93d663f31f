package datafile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// A workbook is what its sheets share. It is read with archive/zip and
// encoding/xml, because excelize's stream of rows ends in silence at bad XML,
// ignores checksums, and does not give formulas.
type workbook struct {
	// parts has the archive's files by partName.
	parts map[string]*zip.File
	// names and paths have an entry for each sheet. A module of macros has no path.
	names, paths []string
	texts        []string
	styles       []cellStyle
	// epoch is day 0 of its dates.
	epoch time.Time
	// stale is set when its writer left the formulas for a spreadsheet to compute.
	stale bool
	// unpacked and cells count what has been read so far.
	unpacked uint64
	cells    int
}

func partName(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/")))
}

func openWorkbook(data []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged("in its list of parts", err)
	}
	b, main := &workbook{parts: map[string]*zip.File{}}, ""
	for _, file := range archive.File {
		name := partName(file.Name)
		b.parts[name] = file
		if name == "/xl/workbook.xml" || main == "" && strings.HasSuffix(name, "workbook.xml") {
			main = name
		}
	}
	if main == "" {
		return nil, errors.New("the file is a zip archive, or a spreadsheet such as .ods or .xlsb, and not an xlsx workbook; unpack it, or " + saveAs)
	}
	return b, b.readIndex(main)
}

// readIndex reads the list of sheets, and the texts and styles that they refer to.
func (b *workbook) readIndex(main string) error {
	var index struct {
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:",attr"`
			Target string `xml:",attr"`
		}
	}
	folder, file := path.Split(main)
	if err := cmp.Or(b.decode(main, &index), b.decode(folder+"_rels/"+file+".rels", &links)); err != nil {
		return err
	}
	b.epoch, b.stale = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC), index.Calculation.OnLoad
	if index.Properties.Date1904 {
		b.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	byID, byType := map[string]string{}, map[string]string{"sharedStrings": folder + "sharedstrings.xml", "styles": folder + "styles.xml"}
	for _, link := range links.Relationship {
		target := partName(folder + link.Target)
		if strings.HasPrefix(link.Target, "/") {
			target = partName(link.Target)
		}
		byID[link.ID], byType[path.Base(link.Type)] = target, target
	}
	for _, s := range index.Sheets {
		if s.ID != "" && byID[s.ID] == "" {
			return damaged(fmt.Sprintf("in sheet %.40q", s.Name), fs.ErrNotExist)
		}
		b.names, b.paths = append(b.names, s.Name), append(b.paths, byID[s.ID])
	}
	var shared struct {
		Items []richText `xml:"si"`
	}
	var styles styleSheet
	if err := cmp.Or(b.decodeIfThere(byType["sharedStrings"], &shared), b.decodeIfThere(byType["styles"], &styles)); err != nil {
		return err
	}
	for _, item := range shared.Items {
		b.texts = append(b.texts, item.String())
	}
	b.styles = styles.cellStyles()
	return nil
}

// open unpacks a part and checks its sum. It trusts the size declared, since
// archive/zip reads no more than that.
func (b *workbook) open(name string) (*xml.Decoder, error) {
	place, file := fmt.Sprintf("in its part %.60q", name), b.parts[name]
	if file == nil {
		return nil, damaged(place, fs.ErrNotExist)
	}
	b.unpacked += min(file.UncompressedSize64, mostUnpacked+1)
	if b.unpacked > mostUnpacked {
		return nil, errWorkbookSize
	}
	part, err := file.Open()
	if err != nil {
		return nil, damaged(place, err)
	}
	data, err := io.ReadAll(part)
	if err := errors.Join(err, part.Close()); err != nil {
		return nil, damaged(place, err)
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		// A writer that declares UTF-16 and gets this far has written UTF-8.
		from, err := findEncoding(label)
		if from == nil || strings.HasPrefix(strings.ToLower(label), "utf") {
			return input, err
		}
		return from.NewDecoder().Reader(input), nil
	}
	return decoder, nil
}

func (b *workbook) decode(name string, into any) error {
	decoder, err := b.open(name)
	if err != nil {
		return err
	}
	if err := decoder.Decode(into); err != nil {
		return damaged(fmt.Sprintf("in its part %.60q", name), err)
	}
	return nil
}

func (b *workbook) decodeIfThere(name string, into any) error {
	if file := b.parts[name]; file == nil || file.UncompressedSize64 == 0 {
		return nil
	}
	return b.decode(name, into)
}

// A richText is a cell's text, whole or in runs. Its phonetic guide is left out.
type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

// escapedRune matches a character that XML cannot hold, as in _x000D_.
var escapedRune = lazy.Regexp(`_x[0-9A-Fa-f]{4}_`)

func (r richText) String() string {
	text := r.Text + strings.Join(r.Runs, "")
	if strings.Contains(text, "_x") {
		text = escapedRune().ReplaceAllStringFunc(text, func(escape string) string {
			code, _ := strconv.ParseUint(escape[2:6], 16, 16) // The pattern admits nothing else.
			return string(rune(code))
		})
	}
	return strings.TrimSpace(text)
}
