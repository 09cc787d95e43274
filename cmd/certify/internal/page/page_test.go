package page_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/cmd/certify/internal/page"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
)

var awkwardNames = []string{
	"<script>document.title='run'</script>", "A & B", `"><img src=x onerror="document.title='run'">`,
	"</style></svg>{{.Style}}", strings.Repeat("Wolfeschlegelsteinhausen", 8), "山田 太郎",
}

// render certifies the default rule's lottery on n agents and m items, the first of them awkwardly named.
func render(n, m int, sign int64, claims ...string) ([]byte, error) {
	rows := make([][]int64, n)
	for i := range rows {
		for j := range m {
			rows[i] = append(rows[i], sign*int64(1+(i*i+3*j*j+i*j)%17))
		}
	}
	in := fair.FromInts(rows)
	copy(in.Agents, awkwardNames)
	copy(in.Items, awkwardNames)
	result, err := allocate.Default(in).Run(context.Background(), in, allocate.Options{})
	if err != nil {
		return nil, err
	}
	return write(in, result.Lottery, append(result.Claims, fair.MustParseClaims(claims...)...), certify.Options{})
}

func write(in *fair.Instance, outcome fair.Outcome, claims []fair.Claim, options certify.Options) ([]byte, error) {
	report, err := certify.Check(context.Background(), in, outcome, claims, options)
	if err != nil {
		return nil, err
	}
	doc := &document.Document{Title: awkwardNames[0], Note: awkwardNames[2], Instance: in, Lottery: outcome.Support()}
	doc.Fractional, _ = outcome.(fair.Fractional)
	var html bytes.Buffer
	err = page.Write(&html, doc, report, "digest")
	return html.Bytes(), err
}

func Example() {
	html, err := render(2, 3, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(bytes.Contains(html, []byte("A &amp; B")), bytes.Contains(html, []byte("<script")))
	// Output: true false
}

func startBrowser(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("needs chromium on the PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium will not start as root with it
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return ctx
}

// open shows a page from a file, in a window of some width.
func open(browser context.Context, t *testing.T, markup []byte, width int64) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "page.html")
	if err := os.WriteFile(path, markup, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := chromedp.Do(browser, chromedp.EmulateViewport(width, 800), chromedp.Navigate((&url.URL{Scheme: "file", Path: path}).String())); err != nil {
		t.Fatal(err)
	}
}

const inspect = `({
	Title: document.title,
	Verdict: document.querySelector("#verdict").innerText,
	FirstHeading: document.querySelector("h2").innerText,
	Names: [...document.querySelectorAll(".agent")].map(e => e.textContent),
	Foreign: document.querySelectorAll("script, img, link, iframe, [src], [onerror]").length + performance.getEntriesByType("resource").length,
	Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
	DeadLinks: [...document.querySelectorAll("a")].filter(a => !document.querySelector(a.hash)).length,
	Misplaced: [...document.querySelectorAll(".plot")].filter(plot => {
		const mark = plot.querySelector(".average").getBoundingClientRect(), range = (plot.querySelector(".range") ?? plot).getBoundingClientRect();
		return mark.width === 0 || mark.right < range.left || mark.left > range.right;
	}).length,
})`

func TestThePageInABrowser(t *testing.T) {
	browser := startBrowser(t)
	for _, c := range []struct {
		n, m             int
		sign             int64
		claims           []string
		verdict, heading string
	}{
		{6, 9, 1, nil, "✓ Certified", "What do I get?"},
		{8, 6, 1, nil, "✓ Certified", "What could I get?"},
		{6, 20, 1, []string{"2-MMS", "PO"}, "✗ Refuted", "What fails"},
		{6, 9, -1, nil, "✓ Certified", "What could I get?"},
		{40, 60, 1, nil, "✓ Certified", "What do I get?"},
		{40, 25, 1, nil, "✓ Certified", "What could I get?"},
	} {
		html, err := render(c.n, c.m, c.sign, c.claims...)
		if err != nil {
			t.Fatal(err)
		}
		for _, width := range []int64{360, 1200} {
			open(browser, t, html, width)
			got, err := chromedp.Run(browser, chromedp.Evaluate[struct {
				Title, Verdict, FirstHeading            string
				Names                                   []string
				Foreign, Overflow, Misplaced, DeadLinks int
			}](inspect))
			if err != nil {
				t.Fatal(err)
			}
			missing := slices.ContainsFunc(awkwardNames, func(name string) bool { return !slices.Contains(got.Names, name) })
			if !strings.HasPrefix(got.Title, awkwardNames[0]) || !strings.HasPrefix(got.Verdict, c.verdict) || got.FirstHeading != c.heading ||
				len(got.Names) != c.n || missing || got.Foreign != 0 || got.Overflow > 0 || got.Misplaced != 0 || got.DeadLinks != 0 {
				t.Errorf("%d × %d at %d pixels: %+v", c.n, c.m, width, got)
			}
		}
	}
}
