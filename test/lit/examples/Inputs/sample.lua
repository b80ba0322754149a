#!/usr/bin/lua
-- Each form of Lua 5.4, close together, so that edits meet them all.
local a <const>, b <close>, c = 1, nil
local function f(x, y, ...) return ...; end
function t.u.v:w(...) local x = {...} return end
x, t.y, t[1], f().z, (t).w = 1, 2.5, .5e-3, 0xA.8p+1, 3.
f() f "s" f {} f [[s]] t:m(1, 2) t:m 's' t.u:m {1}; (f)()(g)()
x = f; (g).y = 1
x = a or b and c < d | e ~ f & g << h .. i + j * -k ^ -l
x = a ^ b ^ c .. d .. e - f - g // h % i / j >> k >= l ~= m == n > o <= p
x = not #t, ~a, - - b, true, false, function() end, (a)
x = {a, b = 1, [c] = 2; f(), {}, }
x = "\a\b\f\n\r\t\v\\\"\'\0\65x\255\2550\xfF\u{7FFFFFFF}\z
     \
", '"', [==[ ]] ]=] ]==] --[[ a ]] , 1 --[=[
]=] --[ b
--[= c
do goto done end ::done:: ;
while a do if b then break elseif c then f() elseif d then else g() end end
repeat local x until x
for i = 1, 2 do end for i = 1, 2, 3 do end for k, v in f, t do return k, v end
return f(...)
