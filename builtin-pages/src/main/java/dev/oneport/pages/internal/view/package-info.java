/** The data model of a page, and its text, HTML and JSON forms. */
@NullMarked
package dev.oneport.pages.internal.view;

import org.jspecify.annotations.NullMarked;
