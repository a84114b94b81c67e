package report

import (
	"fmt"
	"html"
	"strings"

	"github.com/cellswarm/cellswarm/result"
)

// inputSection shows how the instance was read. It stands open if there were warnings.
func inputSection(run result.Run) string {
	title, open := "What was read", ""
	switch {
	case len(run.Warnings) > 0:
		title, open = fmt.Sprintf("What was read, and warnings (%d)", len(run.Warnings)), " open"
	case len(run.Input) == 0:
		return ""
	}
	return fmt.Sprintf(`<details id="input"%s><summary>%s</summary>%s%s</details>`, open, title, bullets("note", run.Warnings), bullets("muted", run.Input))
}

func bullets(class string, lines []string) string {
	if len(lines) == 0 {
		return ""
	}
	var items strings.Builder
	for _, line := range lines {
		items.WriteString("<li>" + html.EscapeString(line) + "</li>")
	}
	return `<ul class="` + class + `" tabindex="0">` + items.String() + "</ul>"
}
