// Included once for each kind of parser, in a namespace that has that kind's grammars.

void rules() {
  using shapes::parse_tree;
  using shapes::Rule;
  EXPECT(tree(parse_tree("aabbbccceg")), "(repeated 'a' 'a' 'b' 'b' 'b' 'c' 'c' 'c' 'e' 'g')");
  for (const char* wrong : {"abcce", "aaabcce", "aabbbbcce", "aabce", "aabcc", "aabcceff"})
    EXPECT(!shapes::parse(wrong), true);
  EXPECT(tree(parse_tree<Rule::listed>("((), ())")),
         "(listed '(' (listed '(' ')') ',' (listed '(' ')') ')')");
  EXPECT(tree(parse_tree<Rule::drawn>("aabc")), "(drawn 'a' (drawn 'a' (drawn) 'b') 'c')");
  EXPECT(tree(parse_tree<Rule::arrows>("x")), "(arrows 'x' (nothing))");
  EXPECT(tree(parse_tree<Rule::arrows>("y")), "(arrows 'y')");
  EXPECT(tree(parse_tree<Rule::union_>("if if eof else 00")),
         "(union 'if' (union 'if' (union EOF:\"eof\") 'else' (union NULL:\"00\")))");
  EXPECT(shapes::name_of(shapes::Token::NULL_), "NULL");

  auto grouped = [](std::string_view text) {
    return parse_tree<Rule::operators>(text)->root().children().back().text();
  };
  EXPECT(grouped("n-n-n"), "n");
  EXPECT(grouped("n^n^n"), "n^n");
  EXPECT(grouped("n<n-n"), "n-n");
  EXPECT(grouped("-n^-n"), "-n");
  EXPECT(places(shapes::parse<Rule::operators>("n<n<n")), "3 ");
}

void results() {
  std::string log;
  auto sum = [&](std::string_view text) { return values::parse(text, log); };
  EXPECT(sum(Exact("9 - (2 + 3) - 1"))->value, 3);
  EXPECT(sum(std::string_view("1+23", 3))->value, 3);
  EXPECT(places(sum("1 + 40000")), "4 ");
  EXPECT(messages(sum("1 + + 2")), "4 unexpected '+', expected '(' or number;");
  EXPECT(!sum("1 2"), true);
  EXPECT(sum(Exact("(1 +")).incomplete, true);
  EXPECT(sum({}).incomplete, true);
  EXPECT(sum(") 1 +").incomplete, false);

  EXPECT(values::parse<values::Rule::spans>(" <  a b > ", log)->places, "a b|<  a b >|2249");
  auto named = values::parse<values::Rule::keywords>("0", log);
  EXPECT(named->class_ * 100 + named->errno_, 1110);

  auto nested = inherited::parse("a (b (c)) d", 1, 10);
  EXPECT(nested->total, 1 + 11 + 21 + 1);
  EXPECT(nested->output, "a;\"*/?\?/\\b;\"*/?\?/\\c;d;");
}

void effects() {
  std::string log;
  auto run = [&](std::string_view text) {
    log.clear();
    return values::parse<values::Rule::statements>(text, log);
  };
  auto fine = run("say a div 4 old say b");
  EXPECT(fine && fine->numbers == std::vector<int>({7, 8, 3}), true);
  EXPECT(messages(fine) + log, "0 old;ab");
  auto checked = run("odd 2 say a odd 4");
  EXPECT(!checked, true);
  EXPECT(messages(checked) + log, "4 even;16 even;a");
  auto required = run("say a div 0 say b");
  EXPECT(messages(required) + log, "10 zero;a");
  EXPECT(!run("say a say b say say c") && std::string("ab").rfind(log, 0) == 0, true);
}

void ownership() {
  std::string log;
  auto boxes = [&](std::string_view text) { return values::parse<values::Rule::boxes>(text, log); };
  EXPECT(*boxes("1 + (2 + 3) + 4")->box.content, 10);
  EXPECT(!boxes("1 + (2 + (3 + +"), true);
  EXPECT(!boxes("1 + (2 + 99999999999)"), true);
#if defined(__cpp_exceptions)
  int thrown = 0;
  try {
    boxes("1 + (2 + (3 + 13))");
  } catch (int number) {
    thrown = number;
  }
  EXPECT(thrown, 13);
#endif
  EXPECT(Box::alive.load(), 0);
}

void scanners() {
  Exact text("#aBc #012345 αβγ if iffy if! SeLeCt /a/b €$ 😀 \"\\?\?/*/ ~é. \0"sv);
  std::string expected = "COLOR COLOR GREEK 'if' WORD SECOND SELECT PATH SIGN SIGN ";
  EXPECT(tokens(patterns::Scanner(text)).substr(0, expected.size()), expected);
  EXPECT(patterns::parse_tree(text)->root().children().size(), 13U);
  EXPECT(patterns::parse_tree("\0"sv)->root().children().size(), 1U);
  EXPECT(places(patterns::parse("if \xE9")), "3 ");
  EXPECT(tokens(bytes::Scanner("é\xFF\x01")), R"(HIGH HIGH HIGH '\x01' )");

  int lines = 0;
  Exact mixed("a loud!\n3:\"(*\"x {\"y\"} (*\" (* (* \" *) *)\n");
  EXPECT(tokens(actions::Scanner(mixed, lines)),
         "ID LOUD BEFORE BANG COUNTED OPEN TEXT HOLE OPEN TEXT CLOSE RESUME TEXT CLOSE ");
  EXPECT(actions::parse(mixed, lines)->count, 5);
  EXPECT(actions::parse_tree(mixed, lines)->root().children()[3].text(), "3:\"(*");
  EXPECT(lines, 6);
  // Finding out what is wrong runs no action again.
  EXPECT(places(actions::parse("\n\"{a a}\"\n", lines)), "5 ");
  EXPECT(lines, 8);
  EXPECT(actions::parse(Exact("a (* b"), lines).incomplete, true);
  EXPECT(actions::parse(Exact("9:ab"), lines).incomplete, true);
}

struct CharacterScanner {
  outside::Lexeme next() {
    if (at == text.size())
      return {};
    ++at;
    return {text[at - 1] == '+' ? outside::Token::PLUS : outside::Token::DIGIT, {at - 1, at}};
  }
  std::string_view text;
  std::size_t at = 0;
};

void userScanner() {
  EXPECT(outside::parse(CharacterScanner{"1+2+4"}, "1+2+4")->value, 7);
  EXPECT(places(outside::parse(CharacterScanner{"1++4"}, "1++4")), "2 ");
  EXPECT(tree(outside::parse_tree(CharacterScanner{"1"}, "1")), "(sum DIGIT:\"1\")");
}

void threads() {
  std::atomic<long> total{0};
  auto work = [&](int number) {
    std::string log;
    for (int round = 0; round < 100; ++round)
      total += values::parse("1 + " + std::to_string(number), log)->value +
               long{!values::parse("(1 + + 2", log)};
  };
  std::thread other(work, 1);
  work(2);
  other.join();
  EXPECT(total.load(), 700);
}

void checkAll() {
  for (auto check : {rules, results, effects, ownership, scanners, userScanner, threads})
    check();
}
