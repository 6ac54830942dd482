import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { BrowserRouter } from 'react-router';
import { queryClient } from './api/queries';
import { takeTokenFromLink, watchToken } from './api/token';
import { App } from './shell/app';
import { restoreTheme } from './shell/theme';
import './styles/index.css';

// Nothing that one key has read is left for the next.
watchToken(() => queryClient.clear());
takeTokenFromLink();
addEventListener('hashchange', takeTokenFromLink);
restoreTheme();

createRoot(document.getElementById('root') as HTMLElement).render(
  <QueryClientProvider client={queryClient}>
    <BrowserRouter useTransitions={false}>
      <App />
    </BrowserRouter>
  </QueryClientProvider>,
);
