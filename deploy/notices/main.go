// Notices prints the licence notices of what is linked into croupier for a
// platform such as linux/amd64: Go itself, other modules, and their fonts.
package main

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

const heading = "Croupier's binary for %s contains the works below. Each notice applies to its own work, and none to Croupier itself.\n"

var (
	// licenceName matches the files and folders that hold terms, and noticeName those that must go with them.
	licenceName = regexp.MustCompile(`(?i)^(third_party_)?(licen[cs]es?|copying|ofl)([-._].*)?$`)
	noticeName  = regexp.MustCompile(`(?i)^(notice|patents|copyright)([-._].*)?$`)
)

// fontLicences names the licences of embedded fonts that lie outside the fonts' own packages, by the folder of those.
var fontLicences = map[string]string{"font/gofont": "font/gofont/ttfs/README"}

// A work is a module, or Go itself.
type work struct {
	root string
	// folders holds those of its linked packages and all above them, relative to root.
	folders map[string]bool
}

func (w work) link(folder string) {
	for ; !w.folders[folder]; folder = path.Dir(folder) {
		w.folders[folder] = true
	}
}

// linked returns the works in a platform's binary, by name and version.
func linked(platform string) (map[string]work, error) {
	system, architecture, _ := strings.Cut(platform, "/")
	const format = "{{if .Standard}}Go\t{{context.GOROOT}}\t{{.Dir}}" +
		"{{else if not .Module.Main}}{{.Module.Path}} {{.Module.Version}}\t{{.Module.Dir}}\t{{.Dir}}{{end}}"
	list := exec.Command("go", "list", "-deps", "-f", format, "./cmd/croupier")
	list.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+architecture)
	list.Stderr = os.Stderr
	lines, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("listing the packages for %s: %w", platform, err)
	}
	works := map[string]work{}
	for line := range strings.Lines(string(lines)) {
		fields := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		name, root := fields[0], fields[1]
		folder, err := filepath.Rel(root, fields[2])
		if err != nil {
			return nil, err
		}
		if _, known := works[name]; !known {
			works[name] = work{root, map[string]bool{}}
		}
		works[name].link(filepath.ToSlash(folder))
	}
	return works, nil
}

// files returns the paths of a work's notices, among which must be a licence.
func (w work) files() ([]string, error) {
	var found []string
	licensed, tree := false, os.DirFS(w.root)
	for _, folder := range slices.Sorted(maps.Keys(w.folders)) {
		if name, ok := fontLicences[folder]; ok {
			found = append(found, name)
		}
		entries, err := fs.ReadDir(tree, folder)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			licence := licenceName.MatchString(entry.Name())
			if !licence && !noticeName.MatchString(entry.Name()) {
				continue
			}
			err := fs.WalkDir(tree, path.Join(folder, entry.Name()), func(name string, file fs.DirEntry, err error) error {
				if err == nil && !file.IsDir() && path.Ext(name) != ".go" {
					found = append(found, name)
					licensed = licensed || licence
				}
				return err
			})
			if err != nil {
				return nil, err
			}
		}
	}
	if !licensed {
		return nil, fmt.Errorf("there is no licence file in %s, so it cannot be shipped", w.root)
	}
	return found, nil
}

// asUTF8 reads a notice that is not valid UTF-8 as Latin-1.
func asUTF8(notice []byte) string {
	if utf8.Valid(notice) {
		return string(notice)
	}
	letters := make([]rune, len(notice))
	for i, b := range notice {
		letters[i] = rune(b)
	}
	return string(letters)
}

// gather returns the notices of some works, each under a heading.
func gather(works map[string]work) ([]byte, error) {
	var all []byte
	for _, name := range slices.Sorted(maps.Keys(works)) {
		files, err := works[name].files()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		for _, file := range files {
			notice, err := fs.ReadFile(os.DirFS(works[name].root), file)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			all = fmt.Appendf(all, "\n==== %s: %s ====\n\n%s\n", name, file, strings.TrimRight(asUTF8(notice), "\r\n"))
		}
	}
	return all, nil
}

func run(args []string) error {
	if len(args) != 1 || !strings.Contains(args[0], "/") {
		return errors.New("name one platform, such as linux/amd64")
	}
	works, err := linked(args[0])
	if err != nil {
		return err
	}
	notices, err := gather(works)
	if err != nil {
		return err
	}
	_, err = fmt.Printf(heading+"%s", args[0], notices)
	return err
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "notices:", err)
		os.Exit(1)
	}
}
