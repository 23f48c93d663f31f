//go:build unix && clients

package test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// The widths of a desktop's window and of a telephone's, in CSS pixels.
const wide, narrow = 1200, 390

// A tab is one page of a headless Chromium with a profile of its own.
type tab struct {
	t         *testing.T
	ctx       context.Context
	downloads string

	mu sync.Mutex
	// complaints are the console's errors and warnings since readConsole last looked.
	// A breach of the content security policy is one.
	complaints []chromedp.ConsoleMessage
}

func openTab(t *testing.T) *tab {
	t.Helper()
	b := &tab{t: t, downloads: t.TempDir()}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // The sandbox does not start as root.
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true),
		// Nothing but loopback resolves, so neither Chromium nor a page can call out.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"),
		chromedp.WindowSize(wide, 800),
	)
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	ctx, closeTab := chromedp.NewContext(allocator)
	t.Cleanup(closeTab)
	b.ctx = ctx
	must(t, chromedp.Do(ctx))

	messages := chromedp.Console(ctx)
	go func() {
		for m, err := range messages {
			if err != nil {
				return
			}
			if m.Type == chromedp.ConsoleError || m.Type == chromedp.ConsoleWarning || m.IsException() {
				b.mu.Lock()
				b.complaints = append(b.complaints, m)
				b.mu.Unlock()
			}
		}
	}()
	_, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: b.downloads,
	})
	must(t, err)
	return b
}

// try runs an action, for no longer than our patience lasts.
func try[T any](b *tab, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func get[T any](b *tab, action chromedp.Action[T]) T {
	b.t.Helper()
	value, err := try(b, action)
	must(b.t, err)
	return value
}

func (b *tab) visit(url string) {
	b.t.Helper()
	get(b, chromedp.Navigate(url))
}

// element is JavaScript for the first match of a selector.
func element(selector string) string { return fmt.Sprintf("document.querySelector(%q)", selector) }

// await polls until a JavaScript condition holds. It may throw meanwhile, and
// the tab may move to another page.
func (b *tab) await(condition string) {
	b.t.Helper()
	eventually(b.t, condition, func() bool {
		holds, err := try(b, chromedp.Evaluate[bool]("Boolean("+condition+")"))
		return err == nil && holds
	})
}

// want checks a JavaScript condition on the page as it is.
func (b *tab) want(what, condition string) {
	b.t.Helper()
	if !get(b, chromedp.Evaluate[bool]("Boolean("+condition+")")) {
		b.t.Errorf("%s: %s does not hold", what, condition)
	}
}

func (b *tab) awaitText(selector, text string) {
	b.t.Helper()
	b.await(fmt.Sprintf("%s.textContent.includes(%q)", element(selector), text))
}

// mouse is a real click on an element. It aims at a place and not at a node,
// since a live page may replace the node at any moment.
func (b *tab) mouse(selector string) chromedp.Action[chromedp.Void] {
	b.t.Helper()
	b.await(element(selector) + " && document.readyState === 'complete'")
	centre := get(b, chromedp.Evaluate[[2]float64](`(e => {
		e.scrollIntoView({block: "center", behavior: "instant"});
		const box = e.getClientRects()[0];
		return [box.x + box.width/2, box.y + box.height/2];
	})(`+element(selector)+")"))
	return chromedp.MouseClickXY(centre[0], centre[1])
}

func (b *tab) click(selector string) {
	b.t.Helper()
	get(b, b.mouse(selector))
}

// confirm clicks an element, waits for the question that it asks, and answers.
func (b *tab) confirm(selector string, yes bool) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	dialogs := chromedp.Events(ctx, page.JavascriptDialogOpening)
	click, clicked := b.mouse(selector), make(chan error, 1)
	go func() { clicked <- chromedp.Do(ctx, click) }() // A click lasts until its dialog closes.
	for _, err := range dialogs {
		must(b.t, err)
		break
	}
	_, err := chromedp.Call(ctx, page.HandleJavaScriptDialog, page.HandleJavaScriptDialogParams{Accept: yes})
	must(b.t, err)
	must(b.t, <-clicked)
}

// download clicks a link, and returns the text of the file that Chromium saves.
func (b *tab) download(selector, extension string) string {
	b.t.Helper()
	b.click(selector)
	var saved []string
	eventually(b.t, "a download that ends in "+extension, func() bool {
		var err error
		saved, err = filepath.Glob(filepath.Join(b.downloads, "*"+extension))
		must(b.t, err)
		return len(saved) == 1 && readFile(b.t, saved[0]) != ""
	})
	return readFile(b.t, saved[0])
}

// readConsole takes the complaints made since the last call.
func (b *tab) readConsole() []chromedp.ConsoleMessage {
	b.t.Helper()
	// Messages come in order, so none is still on its way once this one is here.
	const marker = "the console has been read"
	get(b, chromedp.Evaluate[bool](fmt.Sprintf("console.error(%q), true", marker)))
	isMarker := func(m chromedp.ConsoleMessage) bool { return m.Text == marker }
	var seen []chromedp.ConsoleMessage
	eventually(b.t, "the console", func() bool {
		b.mu.Lock()
		defer b.mu.Unlock()
		seen, b.complaints = append(seen, b.complaints...), nil
		return slices.ContainsFunc(seen, isMarker)
	})
	return slices.DeleteFunc(seen, isMarker)
}

// wantQuiet fails the test for each new complaint, except a failed request whose
// message holds one of the excuses.
func (b *tab) wantQuiet(excuses ...string) {
	b.t.Helper()
	for _, m := range b.readConsole() {
		excused := m.Source == "network" && slices.ContainsFunc(excuses, func(e string) bool { return strings.Contains(m.Text, e) })
		if !excused {
			b.t.Errorf("the console says %v (%s)", m, m.URL)
		}
	}
}

// look checks that the page fits a narrow window and a wide one, and saves a
// picture of each if SCREENSHOTS names a folder.
func (b *tab) look(name string) {
	b.t.Helper()
	for _, width := range []int64{narrow, wide} {
		get(b, chromedp.EmulateViewport(width, 800))
		// Until the style sheet has come, a page may be any width.
		b.await(fmt.Sprintf(`document.readyState === "complete" && innerWidth === %d`, width))
		b.want(fmt.Sprintf("%s fits %d pixels", name, width), "document.documentElement.scrollWidth <= innerWidth")
		if folder := os.Getenv("SCREENSHOTS"); folder != "" {
			must(b.t, os.MkdirAll(folder, 0o755))
			path := filepath.Join(folder, fmt.Sprintf("%s-%d.png", name, width))
			must(b.t, os.WriteFile(path, get(b, chromedp.FullScreenshot(100)), 0o644))
		}
	}
}
