\ File written by HiGHS .lp file handler
max
 obj: +31 a +17 b +44 c +9 d +26 e 
st
 r0: +12 a +7 b +20 c +5 d +11 e <= +30
bounds
 a <= 1
 b <= 1
 c <= 1
 d <= 1
 e <= 1
bin
 a
 b
 c
 d
 e
gen
semi
end
