package text

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// strayUTF8 is the guess for UTF-8 into which a few bytes of windows-1252 have been pasted.
const strayUTF8 = "UTF-8 with stray windows-1252 bytes"

// alphabets lists code pages of one byte a letter, the likeliest first, with the letters that their languages use most.
var alphabets = []struct {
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

// scripts lists code pages of two bytes a character, the narrowest first, with the bytes of their everyday characters.
var scripts = []struct {
	name                            string
	firstLead, lastLead, firstTrail byte
}{
	{"euc-kr", 0xB0, 0xC8, 0xA1},
	{"gbk", 0xB0, 0xD7, 0xA1},
	{"shift_jis", 0x81, 0x98, 0x40},
}

// Guess names the Windows code page in which data reads most like words, or returns "" if data is Unicode.
// No file marks its code page, so the caller should tell the user of the guess.
func Guess(data []byte) string {
	if wide(data) != nil || bytes.HasPrefix(data, []byte(byteOrderMark)) || utf8.Valid(data) {
		return ""
	}
	high, valid := 0, 0
	for rest := data; len(rest) > 0; {
		c, size := utf8.DecodeRune(rest)
		if c >= utf8.RuneSelf {
			high += size
		}
		if size > 1 {
			valid += size
		}
		rest = rest[size:]
	}
	if 3*valid >= 2*high {
		return strayUTF8
	}
	name, explained := bestAlphabet(data)
	for _, script := range scripts {
		if 10*explained < 7*high && 10*inPairs(data, script.firstLead, script.lastLead, script.firstTrail) >= 9*high {
			return script.name
		}
	}
	return name
}

// bestAlphabet also returns how many of the high bytes are common letters in that code page.
func bestAlphabet(data []byte) (name string, explained int) {
	// Accents stand alone among plain letters, while other alphabets make whole words of high bytes.
	var alone, inWords [256]int
	high := func(i int) bool { return i >= 0 && i < len(data) && data[i] >= utf8.RuneSelf }
	for i, b := range data {
		switch {
		case !high(i):
		case high(i-1) && (high(i-2) || high(i+1)), high(i+1) && high(i+2):
			inWords[b]++
		default:
			alone[b]++
		}
	}
	explained = -1
	for _, page := range alphabets {
		counts, score := &inWords, 0
		if page.latin {
			counts = &alone
		}
		for b, count := range counts {
			if count > 0 && strings.ContainsRune(page.letters, page.table.DecodeByte(byte(b))) {
				score += count
			}
		}
		if score > explained {
			name, explained = page.name, score
		}
	}
	return name, explained
}

// inPairs counts the high bytes that belong to runs of two or more such characters.
func inPairs(data []byte, firstLead, lastLead, firstTrail byte) (count int) {
	isPair := func(i int) bool {
		return i+1 < len(data) && data[i] >= firstLead && data[i] <= lastLead && data[i+1] >= firstTrail
	}
	for i := 0; i < len(data); i++ {
		if isPair(i) && isPair(i+2) {
			for ; isPair(i); i += 2 {
				count += 1 + int(data[i+1]/utf8.RuneSelf)
			}
		}
	}
	return count
}

func mendStrays(data []byte) []byte {
	mended := make([]byte, 0, len(data))
	for len(data) > 0 {
		c, size := utf8.DecodeRune(data)
		if size == 1 {
			c = charmap.Windows1252.DecodeByte(data[0])
		}
		mended, data = utf8.AppendRune(mended, c), data[size:]
	}
	return mended
}
