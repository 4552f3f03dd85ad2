\ File written by HiGHS .lp file handler
max
 obj: +31 a +17 b +44 c +9 d +26 e 
st
 r0: +12 a +7 b +20 c +5 d +11 e <= +30
bounds
bin
gen
 a
 b
 c
 d
 e
semi
end
