package text

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// codePages lists the candidates, the likeliest first, each with the letters that its languages use most.
var codePages = []struct {
	name    string
	table   *charmap.Charmap
	latin   bool
	letters string
}{
	{"windows-1252", charmap.Windows1252, true, "äöüßéèêàáâãçíñóôõúåæøÄÖÜÉÅØ"},
	{"windows-1250", charmap.Windows1250, true, "äöüéáíóúýąćęłńśźżčěřšžůőŁŚŻČŠŽ"},
	{"windows-1256", charmap.Windows1256, false, "اليمونهردتبسعقكکشطفگ"},
	{"windows-1251", charmap.Windows1251, false, "оеаинтсрвлкмдпуьзыя"},
}

// Guess names the Windows code page in which data reads most like words, or returns "" if data is Unicode.
// No file marks its code page, so the caller should tell the user of the guess.
func Guess(data []byte) string {
	if wide(data) != nil || bytes.HasPrefix(data, []byte(byteOrderMark)) || utf8.Valid(data) {
		return ""
	}
	// Accents stand alone among plain letters, while other alphabets make whole words of high bytes.
	var alone, inWords [256]int
	high := func(i int) bool { return i >= 0 && i < len(data) && data[i] >= utf8.RuneSelf }
	for i, b := range data {
		switch {
		case !high(i):
		case high(i-1) && high(i+1):
			inWords[b] += 3 // standing in for the word's two ends as well
		default:
			alone[b]++
		}
	}
	best, most := "", -1
	for _, page := range codePages {
		counts, score := &inWords, 0
		if page.latin {
			counts = &alone
		}
		for b, count := range counts {
			if count > 0 && strings.ContainsRune(page.letters, page.table.DecodeByte(byte(b))) {
				score += count
			}
		}
		if score > most {
			best, most = page.name, score
		}
	}
	return best
}
