// What typed_test.py compiles with its parsers: it prints all that trees and their views say.
#pragma once

#include "anoa/result.h"
#include "anoa/rt/tree/views.h"

#include <algorithm>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

namespace driver {

inline void require(bool condition, const char* what) {
  if (!condition)
    std::cout << "broken: " << what << '\n';
}

template <class View> std::vector<View> all(View view) { return {view}; }
template <class View> std::vector<View> all(std::optional<View> view) {
  return view ? std::vector{*view} : std::vector<View>();
}
template <class View> std::vector<View> all(anoa::List<View> list) {
  std::vector<View> views(list.begin(), list.end());
  require(views.size() == list.size() && list.empty() == views.empty(), "size");
  require(std::equal(list.rbegin(), list.rend(), views.rbegin()), "backwards");
  for (std::size_t i = 0; i < views.size(); ++i)
    require(list[i] == views[i], "index");
  require(list[views.size()].node().is_missing(), "past the end");
  return views;
}

template <class View> constexpr char shape(const View*) { return '1'; }
template <class View> constexpr char shape(const std::optional<View>*) { return '?'; }
template <class View> constexpr char shape(const anoa::List<View>*) { return '*'; }

/// What an accessor gave, as its shape and the indices of its nodes.
template <class Result> std::string show(const Result& result) {
  std::string text{' ', shape(&result)};
  for (auto view : all(result))
    text += std::to_string(view.node().index()) + ",";
  return text;
}

inline std::string show(anoa::Comments comments) {
  std::string text = " c";
  for (const anoa::Comment& comment : comments)
    text += std::string(comment.text) + ",";
  return text;
}

inline void print_nodes(const anoa::Tree& tree) {
  for (std::size_t i = 0; i < tree.size(); ++i) {
    anoa::Node node = tree[i];
    std::cout << "node " << node.name() << " =" << node.label() << " #" << node.alternative() << ' '
              << (node.is_skipped()      ? 's'
                  : node.is_unfinished() ? 'u'
                                         : '-')
              << ' ' << node.span().begin << ' ' << node.span().end << " k";
    for (anoa::Node child : node.children()) {
      std::cout << child.index() << ',';
      require(child.parent() == node, "parent");
    }
    bool has_inserted = false, has_real = false;
    for (anoa::Node inner : node.postorder())
      if (inner.is_token() && !inner.is_skipped())
        (inner.is_missing() ? has_inserted : has_real) = true;
    require(node.is_missing() == (has_inserted && !has_real), "missing");
    std::cout << show(node.comments_before()) << show(node.comments_after())
              << show(node.comments_within()) << '\n';
  }
  require(!tree.root().parent(), "the root's parent");
  std::cout << "comments" << show(tree.comments()) << show(tree.comments_at_end()) << "\npreorder";
  std::vector<anoa::Node> entered, left;
  tree.root().walk([&](anoa::Node node) { entered.push_back(node); },
                   [&](anoa::Node node) { left.push_back(node); });
  for (anoa::Node node : entered)
    std::cout << ' ' << node.index();
  std::cout << '\n';
  auto preorder = tree.root().preorder();
  auto postorder = tree.root().postorder();
  require(std::equal(preorder.begin(), preorder.end(), entered.begin(), entered.end()), "preorder");
  require(std::equal(postorder.begin(), postorder.end(), left.begin(), left.end()), "postorder");
}

/// The texts in the file each end in `$`. Every third parse gives up at its first error.
template <class Parse, class Print> void answer(const char* path, Parse parse, Print print_views) {
  std::ifstream file(path, std::ios::binary);
  std::size_t count = 0;
  for (std::string text; std::getline(file, text, '$');) {
    std::vector<char> exact(text.begin(), text.end());
    anoa::Limits limits;
    limits.errors = ++count % 3 == 0 ? 1 : limits.errors;
    anoa::Result<anoa::Tree> tree = parse(std::string_view(exact.data(), exact.size()), limits);
    std::cout << "tree " << (tree ? "whole" : "repaired") << '\n';
    print_nodes(*tree);
    print_views(*tree);
  }
}

} // namespace driver
